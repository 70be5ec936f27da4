package syntax

// The parser descends recursively through this grammar:
//
//	formula  = [binary] "~" binary
//	binary   = unary {operator unary}, grouped by precedence
//	unary    = ("+" | "-") unary | "!" binary | operand ["^" unary]
//	operand  = number | string | name | "." | "(" binary ")" | name "(" [argument {"," argument}] ")"
//	argument = [name "="] binary
//
// So, as in R, ^ groups from the right and binds more tightly than a sign, while !
// takes in a whole comparison.

// MaxDepth is how deeply parentheses, calls, signs and powers may nest.
const MaxDepth = 100

// R's levels of precedence, loosest first.
const (
	precOr = iota + 1
	precAnd
	precNot
	precCompare
	precSum
	precProduct
	precSpecial
	precColon
	precSign
)

// precedence holds the level of each binary operator but ^. Any other symbol has the
// level 0, which ends an expression.
var precedence = map[string]int{
	"|": precOr, "&": precAnd,
	"<": precCompare, "<=": precCompare, ">": precCompare, ">=": precCompare, "==": precCompare, "!=": precCompare,
	"+": precSum, "-": precSum, "*": precProduct, "/": precProduct,
	"%in%": precSpecial, "%%": precSpecial, "%/%": precSpecial, ":": precColon,
}

// Parse returns the two sides of a formula. The left one may be nil.
func Parse(src string) (left, right *Node, err error) {
	p := parser{src: src}
	p.next()
	if p.tok.symbol != "~" && !p.atEnd() {
		left = p.binary(precOr)
	}
	if p.atEnd() {
		p.fail(p.tok.pos, "a formula needs a ~, as in y ~ x")
	}
	p.expect("~")
	right = p.binary(precOr)
	if !p.atEnd() {
		p.unexpected("an operator")
	}
	if p.err != nil {
		return nil, nil, p.err
	}
	return left, right, nil
}

// A parser keeps its first error and from then on sees only the end of input.
type parser struct {
	src   string
	tok   token
	depth int
	err   error
}

// next moves on to the following token.
func (p *parser) next() {
	if p.err == nil {
		p.tok, p.err = scan(p.src, p.tok.end)
	}
}

func (p *parser) atEnd() bool { return p.tok.leaf == nil && p.tok.symbol == "" }

// fail records a fault, unless there is an earlier one, and ends the input.
func (p *parser) fail(pos int, format string, args ...any) {
	if p.err == nil {
		p.err = errorAt(pos, format, args...)
	}
	p.tok = token{}
}

// unexpected fails at the current token, with a remedy for the two usual slips.
func (p *parser) unexpected(want string) {
	found := p.src[p.tok.pos:p.tok.end]
	switch {
	case p.atEnd():
		p.fail(p.tok.pos, "expected %s, but the formula ends", want)
	case p.tok.leaf != nil:
		p.fail(p.tok.pos, "expected an operator before %q; put a name that has spaces in back quotes", found)
	case found == "=":
		p.fail(p.tok.pos, `expected %s, found "="; write == to compare`, want)
	default:
		p.fail(p.tok.pos, "expected %s, found %q", want, found)
	}
}

// expect moves past the given symbol, or fails.
func (p *parser) expect(symbol string) {
	if p.tok.symbol != symbol {
		p.unexpected(`"` + symbol + `"`)
	}
	p.next()
}

// binary parses operators that bind at least as tightly as loosest, by precedence
// climbing. Each run of operators of one level becomes a Chain, whose operands hold
// only tighter ones.
func (p *parser) binary(loosest int) *Node {
	n := p.unary()
	for precedence[p.tok.symbol] >= loosest {
		level := precedence[p.tok.symbol]
		n = &Node{Kind: Chain, Pos: n.Pos, Args: []*Node{n}}
		for precedence[p.tok.symbol] == level {
			if level == precCompare && len(n.Ops) > 0 {
				p.fail(p.tok.pos, "comparisons cannot be chained; join them with &")
			}
			n.Ops = append(n.Ops, p.tok.symbol)
			p.next()
			n.Args = append(n.Args, p.binary(level+1))
		}
	}
	return n
}

// unary parses a signed operand or a power. All recursion passes through it.
func (p *parser) unary() *Node {
	if p.depth > MaxDepth {
		p.fail(p.tok.pos, "nested more than %d deep", MaxDepth)
	}
	p.depth++
	defer func() { p.depth-- }()

	switch tok := p.tok; tok.symbol {
	case "+", "-":
		p.next()
		return &Node{Kind: Unary, Pos: tok.pos, Text: tok.symbol, Args: []*Node{p.unary()}}
	case "!":
		p.next()
		return &Node{Kind: Unary, Pos: tok.pos, Text: tok.symbol, Args: []*Node{p.binary(precNot)}}
	}
	n := p.operand()
	if p.tok.symbol == "^" {
		p.next()
		return &Node{Kind: Chain, Pos: n.Pos, Args: []*Node{n, p.unary()}, Ops: []string{"^"}}
	}
	return n
}

// operand parses a leaf, a call or an expression in parentheses. After a fault it
// returns an empty node, so that callers need not test for nil.
func (p *parser) operand() *Node {
	tok := p.tok
	if tok.symbol == "(" {
		p.next()
		n := &Node{Kind: Paren, Pos: tok.pos, Args: []*Node{p.binary(precOr)}}
		p.closeParen(tok.pos)
		return n
	}
	if tok.leaf == nil {
		p.unexpected("a term")
		return &Node{}
	}
	p.next()
	n := tok.leaf
	if n.Kind == Name && p.tok.symbol == "(" && IsPlainName(n.Text) {
		n.Kind = Call
		n.Args = p.arguments()
	}
	return n
}

// arguments parses a call's list, with its parentheses. A name turns out to be a key
// only when = follows it.
func (p *parser) arguments() []*Node {
	open := p.tok.pos
	p.next()
	var args []*Node
	for more := p.tok.symbol != ")"; more; {
		arg := p.binary(precOr)
		if arg.Kind == Name && p.tok.symbol == "=" {
			key := arg.Text
			p.next()
			arg = p.binary(precOr)
			arg.Key = key
		}
		args = append(args, arg)
		more = p.tok.symbol == ","
		if more {
			p.next()
		}
	}
	p.closeParen(open)
	return args
}

// closeParen moves past a ). If the formula ends first, the fault is placed at the (
// that was opened, since that is what the user must find.
func (p *parser) closeParen(open int) {
	if p.atEnd() {
		p.fail(open, "this ( is never closed")
	}
	p.expect(")")
}
