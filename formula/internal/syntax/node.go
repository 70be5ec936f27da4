// Package syntax parses the part of R's grammar that formulas use.
package syntax

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind is the sort of a [Node].
type Kind uint8

// The kinds of node.
const (
	Name   Kind = iota // Text is a column's name
	Dot                // the other columns
	Number             // Value
	String             // Text
	Call               // Text(Args...)
	Paren              // (Args[0])
	Unary              // Text Args[0]
	Chain              // Args[0] Ops[0] Args[1] Ops[1] ..., applied from the left
)

// A Node is an expression. Operators of equal precedence form one Chain, so
// that a long sum does not make a deep tree.
type Node struct {
	Kind  Kind
	Pos   int // in bytes from the start of the formula
	Text  string
	Value float64
	Args  []*Node
	Ops   []string
	Key   string // the name given to this argument of a call, if any
}

// An Error is a fault at one place in a formula.
type Error struct {
	Pos int
	Err error
}

// Error returns the message without the place, which only the formula's text can show.
func (e *Error) Error() string { return e.Err.Error() }

// Errorf returns an [*Error] at the node's place.
func (n *Node) Errorf(format string, args ...any) error {
	return errorAt(n.Pos, format, args...)
}

func errorAt(pos int, format string, args ...any) error {
	return &Error{pos, fmt.Errorf(format, args...)}
}

// IsCall reports whether n calls the named function.
func (n *Node) IsCall(name string) bool { return n.Kind == Call && n.Text == name }

// Bare returns n without the parentheses around it.
func (n *Node) Bare() *Node {
	for n.Kind == Paren {
		n = n.Args[0]
	}
	return n
}

// Walk visits n, which may be nil, and everything under it in reading order.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

// String spells n in one standard way, with R's spacing. Parsing the result gives n
// again. Variables and saved steps are identified by this spelling, so it cannot
// change.
func (n *Node) String() string {
	if n.Kind == Name {
		return quoteName(n.Text)
	}
	var b strings.Builder
	n.write(&b)
	return b.String()
}

// write appends n's spelling to b. Parentheses are nodes of their own, so none need be
// added for precedence.
func (n *Node) write(b *strings.Builder) {
	switch n.Kind {
	case Name:
		b.WriteString(quoteName(n.Text))
	case Dot:
		b.WriteByte('.')
	case Number:
		b.WriteString(formatNumber(n.Value))
	case String:
		b.WriteString(quote(n.Text, `"`))
	case Unary:
		b.WriteString(n.Text)
		n.Args[0].write(b)
	case Call, Paren:
		b.WriteString(n.Text + "(")
		for i, arg := range n.Args {
			if i > 0 {
				b.WriteString(", ")
			}
			if arg.Key != "" {
				b.WriteString(quoteName(arg.Key) + " = ")
			}
			arg.write(b)
		}
		b.WriteByte(')')
	case Chain:
		n.Args[0].write(b)
		for i, op := range n.Ops {
			switch op {
			case "^", ":", "/", "%%", "%/%":
				b.WriteString(op)
			default:
				b.WriteString(" " + op + " ")
			}
			n.Args[i+1].write(b)
		}
	}
}

// formatNumber gives the fewest digits that read back as v, with an exponent only for
// a very large or small number.
func formatNumber(v float64) string {
	if v >= 1e-4 && v < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// quoteName puts a name in back quotes if it would otherwise scan as something else.
func quoteName(name string) string {
	if name != "." && !startsNumber(name) && nameLength(name) == len(name) {
		return name
	}
	return quote(name, "`")
}

// quote is the inverse of scanQuoted.
func quote(s, mark string) string {
	return mark + strings.ReplaceAll(strings.ReplaceAll(s, `\`, `\\`), mark, `\`+mark) + mark
}
