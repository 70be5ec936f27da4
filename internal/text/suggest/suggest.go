// Package suggest finds the name that a user probably meant.
package suggest

import (
	"fmt"
	"strings"
)

// maxRunes bounds the quadratic cost of comparing two names.
const maxRunes = 200

// Nearest returns the known name closest to name, and whether it is close
// enough to be a likely slip: at most one edit for every three characters,
// ignoring case. Ties go to the earliest. The time is linear in len(known).
func Nearest(name string, known []string) (nearest string, ok bool) {
	target := fold(name)
	bound := min(max(1, len(target)/3), 4)
	for _, k := range known {
		candidate := fold(k)
		if max(len(candidate)-len(target), len(target)-len(candidate)) > bound {
			continue // the distance is at least the difference in length
		}
		// Replacing every character is not a slip.
		if d := distance(target, candidate); d <= bound && d < max(len(target), len(candidate)) {
			nearest, ok, bound = k, true, d-1
		}
	}
	return nearest, ok
}

// Hint returns `; did you mean "x"?` to end an error message, or "" if no
// known name is near.
func Hint(name string, known []string) string {
	if near, ok := Nearest(name, known); ok {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// fold returns the start of s in lower case.
func fold(s string) []rune {
	r := []rune(strings.ToLower(s))
	return r[:min(len(r), maxRunes)]
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
// This is the optimal string alignment distance:
//
//	D(i, j) = min(D(i−1, j) + 1, D(i, j−1) + 1, D(i−1, j−1) + [aᵢ ≠ bⱼ]),
//
// or D(i−2, j−2) + 1 if that is less and the last two characters are swapped. It
// keeps only the three rows that this needs.
func distance(a, b []rune) int {
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, prev, cur := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range prev {
		prev[j] = j
	}
	for i := range a {
		cur[0] = i + 1
		for j := range b {
			d := prev[j]
			if a[i] != b[j] {
				d = 1 + min(d, prev[j+1], cur[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			cur[j+1] = d
		}
		older, prev, cur = prev, cur, older
	}
	return prev[len(b)]
}
