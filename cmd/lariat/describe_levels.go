package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/spelling"
)

var (
	quantity    = regexp.MustCompile(`^\s*[-+]?\p{Sc}?\s*(\d[\d,.]*|\.\d+)([eE][-+]?\d+)?\s*[%\p{Sc}]?\s*$`)
	paddedCode  = regexp.MustCompile(`^(0\d+|\d{16,})$`)
	missingWord = regexp.MustCompile(`^\s*(\?+|(?i:n\.a\.|#?n/a|null|nan)|-99+|)\s*$`)
)

// checkNumbersAsText looks for varied numbers in nine rows of ten, with at most three words among them.
// Digits that a number would lose are codes, and rightly text.
func (p *profile) checkNumbersAsText() []problem {
	if p.column.Kind() != dataframe.Text || p.Declared || p.Distinct <= 10 {
		return nil
	}
	var words []string
	example, rows := "", 0
	for _, t := range p.Levels {
		switch {
		case paddedCode.MatchString(t.Level) || len(words) > 3:
			return nil
		case quantity.MatchString(t.Level):
			example, rows = t.Level, rows+t.Rows
		default:
			words = append(words, spellRemedy(dataframe.Remedy{Setting: dataframe.SetMissing, Value: t.Level}))
		}
	}
	if len(words) > 3 || 10*rows < 9*p.filled {
		return nil
	}
	flags := append([]string{spellRemedy(dataframe.Remedy{Setting: dataframe.SetNumber, Value: p.Name})}, words...)
	return []problem{{numbersAsText, "such as " + quoteShort(example), "use " + strings.Join(flags, " ")}}
}

// rareRows is the number of rows below which a random split may well leave a level out of training.
const rareRows = 5

func (p *profile) checkLevels() (problems []problem) {
	if p.column.Kind() != dataframe.Text {
		return nil
	}
	isValue := func(t tally) bool { return !missingWord.MatchString(t.Level) || t.Level == "Nan" } // a name
	if words := slices.DeleteFunc(slices.Clone(p.Levels), isValue); len(words) > 0 {
		problems = append(problems, asMissing(words))
	}
	if sets := spelling.Variants(p.column.Levels()); sets != nil {
		detail := quoteShort(sets[0][0]) + " and " + quoteShort(sets[0][1]) + andMore(len(sets)-1)
		problems = append(problems, problem{caseOrBlanks, detail, "use --merge-levels"})
	}
	if pairs := p.nearlyAlike(); pairs != nil {
		detail := pairs[0] + andMore(len(pairs)-1)
		problems = append(problems, problem{misspelt, detail, "if they are one, correct the file"})
	}
	// In a small table every level is rare.
	rare := slices.DeleteFunc(slices.Clone(p.Levels), func(t tally) bool { return t.Rows >= rareRows })
	if len(rare) > 0 && p.filled >= 20*rareRows {
		detail := fmt.Sprintf("%s of %s under %d rows, such as %s",
			document.Count(len(rare)), document.Count(p.Distinct), rareRows, quoteShort(rare[len(rare)-1].Level))
		problems = append(problems, problem{rareLevels, detail, fmt.Sprintf("use --pool %d", rareRows)})
	}
	return problems
}

// nearlyAlike describes the pairs of levels that differ only in punctuation, or by a slip of one
// letter in a level that is much the rarer. Among very many levels, near ones are no surprise.
func (p *profile) nearlyAlike() (pairs []string) {
	if len(p.Levels) > 500 {
		return nil
	}
	keys, bare := make([]string, len(p.Levels)), make([]string, len(p.Levels))
	for k, t := range p.Levels {
		keys[k] = spelling.Key(t.Level)
		bare[k] = punctuation.Replace(keys[k])
	}
	for a, common := range p.Levels {
		for b, rare := range p.Levels {
			if rare.Rows > common.Rows || rare.Rows == common.Rows && b <= a || keys[a] == keys[b] {
				continue
			}
			// Punctuation means something in a grade such as AA- and between digits.
			punctuated := bare[a] == bare[b] && len(bare[a]) > 3 && !strings.ContainsFunc(bare[a], unicode.IsDigit)
			if punctuated || 10*rare.Rows <= common.Rows && isSlip(common.Level, rare.Level) {
				pairs = append(pairs, fmt.Sprintf("%s (%s) and %s (%s)", quoteShort(common.Level),
					document.Count(common.Rows), quoteShort(rare.Level), document.Count(rare.Rows)))
			}
		}
	}
	return pairs
}

var punctuation = strings.NewReplacer("-", "", "_", "", ".", "", ",", "", "'", "", "’", "")

// isSlip reports whether two labels differ by one letter added, lost, changed or swapped with the
// next, beside four that agree. Capitals do not count, since they tell Class_A from Class_B,
// and nor does a word's first letter, which tells mother from other.
func isSlip(right, wrong string) bool {
	a, b := []rune(right), []rune(wrong)
	word := 0 // the letters that agree on either side of the difference
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		word++
		if !unicode.IsLetter(a[0]) {
			word = 0
		}
		a, b = a[1:], b[1:]
	}
	after := 0
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		after++
		if !unicode.IsLetter(a[len(a)-1]) {
			after = 0
		}
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	if word == 0 || slices.ContainsFunc(slices.Concat(a, b), func(r rune) bool { return !unicode.IsLower(r) }) {
		return false
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped && word+after >= 2 || len(a) <= 1 && len(b) <= 1 && word+after >= 4
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return ", and " + document.Count(n) + " more"
}
