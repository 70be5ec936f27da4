package style

import (
	"go/ast"
	"go/token"
	"strings"
	"testing"
	"unicode/utf8"
)

const (
	widest   = 120
	tabWidth = 4
)

// verbatim returns the lines that cannot be wrapped: those of a raw string of
// several lines, and of an example's output.
func (s source) verbatim() map[int]bool {
	lines := map[int]bool{}
	mark := func(n ast.Node) {
		first, last := s.places.Position(n.Pos()).Line, s.places.Position(n.End()).Line
		for line := first; line <= last && first < last; line++ {
			lines[line] = true
		}
	}
	ast.Inspect(s.syntax, func(n ast.Node) bool {
		if literal, ok := n.(*ast.BasicLit); ok {
			mark(literal)
		}
		return true
	})
	for _, comment := range s.syntax.Comments {
		if strings.HasPrefix(comment.Text(), "Output:") {
			mark(comment)
		}
	}
	return lines
}

func TestLinesFitTheScreen(t *testing.T) {
	for _, file := range sources(t) {
		verbatim := file.verbatim()
		for i, line := range strings.Split(file.text, "\n") {
			width := utf8.RuneCountInString(line) + (tabWidth-1)*strings.Count(line, "\t")
			if width > widest && !verbatim[i+1] && !file.isTest() {
				t.Errorf("%s:%d: %d columns; wrap it, or name a part of it", file.path, i+1, width)
			}
		}
	}
}

// An if may declare what it tests, but a change to an outer variable is easily missed there.
func TestNoIfHidesAnAssignment(t *testing.T) {
	for _, file := range sources(t) {
		ast.Inspect(file.syntax, func(n ast.Node) bool {
			branch, ok := n.(*ast.IfStmt)
			if !ok || branch.Init == nil {
				return true
			}
			if assignment, ok := branch.Init.(*ast.AssignStmt); !ok || assignment.Tok != token.DEFINE {
				file.complain(t, branch, "give the statement before the condition a line of its own")
			}
			return true
		})
	}
}
