package formula

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A Transform says that a column of the response is the logarithm, or else the square
// root, of Of + Shift. The zero value says that it is neither.
type Transform struct {
	Of    string  // an expression, such as "price"
	Base  float64 // of a logarithm; 0 for the square root
	Shift float64
}

// Transforms returns one for each column of a response that is not Surv().
func (f *Formula) Transforms() []Transform {
	switch f.Form() {
	case Single:
		return []Transform{transformOf(f.left)}
	case Cbind:
		return mapSlice(f.left.Bare().Args, transformOf)
	}
	return nil
}

// Inverse returns the value of Of at which the column is z. It never falls as z rises.
func (t Transform) Inverse(z float64) float64 {
	switch {
	case t.Of == "":
		return z
	case t.Base == 0:
		return max(0, z)*max(0, z) - t.Shift
	}
	return math.Exp(z*math.Log(t.Base)) - t.Shift
}

// undoable holds the functions that have an inverse, without their argument.
var undoable = map[string]Transform{
	"log": {Base: math.E}, "log1p": {Base: math.E, Shift: 1}, "log2": {Base: 2}, "log10": {Base: 10}, "sqrt": {},
}

func transformOf(n *syntax.Node) Transform {
	n = unwrapped(n)
	t, known := undoable[n.Text]
	if !known || n.Kind != syntax.Call || len(n.Args) == 0 {
		return Transform{}
	}
	x := n.Args[0]
	if len(n.Args) > 1 {
		base := n.Args[1]
		if x.Key == "base" || base.Key == "x" {
			x, base = base, x
		}
		if base.Kind != syntax.Number || base.Value <= 1 {
			return Transform{}
		}
		t.Base = base.Value
	}
	x, shift := withoutConstants(unwrapped(x))
	t.Of, t.Shift = x.String(), t.Shift+shift
	return t
}

// unwrapped returns n without any parentheses or I() around it.
func unwrapped(n *syntax.Node) *syntax.Node {
	for n = n.Bare(); n.IsCall("I") && len(n.Args) == 1; {
		n = n.Args[0].Bare()
	}
	return n
}

// withoutConstants splits a sum into the numbers at its ends, and the rest.
func withoutConstants(n *syntax.Node) (rest *syntax.Node, constant float64) {
	if n.Kind != syntax.Chain || !slices.Contains([]string{"+", "-"}, n.Ops[0]) {
		return n, 0
	}
	sum := *n
	if sum.Args[0].Kind == syntax.Number && sum.Ops[0] == "+" {
		constant, sum.Args, sum.Ops = sum.Args[0].Value, sum.Args[1:], sum.Ops[1:]
	}
	for last := len(sum.Ops); last > 0 && sum.Args[last].Kind == syntax.Number; last-- {
		if sum.Ops[last-1] == "+" {
			constant += sum.Args[last].Value
		} else {
			constant -= sum.Args[last].Value
		}
		sum.Args, sum.Ops = sum.Args[:last], sum.Ops[:last-1]
	}
	return &sum, constant
}
