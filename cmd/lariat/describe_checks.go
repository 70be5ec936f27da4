package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A problem is something that looks wrong in a column.
type problem struct {
	Kind   problemKind `json:"problem"`
	Detail string      `json:"detail"`
	Remedy string      `json:"remedy"`
}

type problemKind string

// The kinds of problem, whose words are values in the JSON.
const (
	unreadable    problemKind = "unreadable"
	numbersAsText problemKind = "numbers held as text"
	missingCodes  problemKind = "codes for missing"
	infinite      problemKind = "infinite values"
	caseOrBlanks  problemKind = "levels that differ in case or blanks"
	misspelt      problemKind = "levels spelled nearly alike"
	identifier    problemKind = "identifier"
	empty         problemKind = "empty"
	constant      problemKind = "constant"
	copied        problemKind = "copy"
	mostlyMissing problemKind = "mostly missing"
	manyGaps      problemKind = "many gaps"
	rareLevels    problemKind = "rare levels"
)

// problemKinds lists them from those that make a fit wrong to those that only cost it something.
var problemKinds = []problemKind{
	unreadable, numbersAsText, missingCodes, infinite, caseOrBlanks, misspelt,
	identifier, empty, constant, copied, mostlyMissing, manyGaps, rareLevels,
}

// diagnose returns a column's problems. One that makes the rest beside the point stands alone.
func (p *profile) diagnose(refusal *dataframe.ReadError) []problem {
	switch {
	case refusal != nil:
		return []problem{refused(*refusal)}
	case p.Index || p.column.Len() == 0:
		return nil
	case p.filled == 0:
		return []problem{p.leaveOut(empty, "no row has a value")}
	case p.Distinct == 1 && p.Missing == 0 && p.filled > 1:
		return []problem{p.leaveOut(constant, "always "+quoteShort(p.column.Cell(0)))}
	}
	if found := p.checkNumbersAsText(); found != nil {
		return slices.Concat(found, p.checkGaps())
	}
	if p.isIdentifier() {
		detail := fmt.Sprintf("%s values in %s", document.Count(p.Distinct), document.Plural(p.filled, "row"))
		return []problem{p.leaveOut(identifier, detail)}
	}
	return slices.Concat(p.checkCodes(), p.checkInfinite(), p.checkLevels(), p.checkGaps())
}

// refused parts a reader's error from its remedies.
func refused(e dataframe.ReadError) problem {
	var flags []string
	for _, r := range e.Remedies {
		flags = append(flags, spellRemedy(r))
	}
	remedy := "correct the file"
	if flags != nil {
		remedy = "use " + strings.Join(flags, " or ")
	}
	e.Path, e.Column, e.Remedies = "", "", nil
	return problem{unreadable, e.Error(), remedy}
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_.]*$`)

// leaveOut is a problem whose remedy is to take the column out of the formula.
func (p *profile) leaveOut(kind problemKind, detail string) problem {
	name := p.Name
	if !plainName.MatchString(name) {
		name = "`" + name + "`"
	}
	return problem{kind, detail, "add - " + name + " to the formula"}
}

var identifierName = regexp.MustCompile(`(?i:(^|[^a-z])(id|key|index|rownames?|row)$|^id[^a-z])|[a-z](Id|ID)$`)

// isIdentifier takes text for one if it has a level for over nine rows in ten, as a fit does. Whole
// numbers need to count the rows, or to have an identifier's name.
func (p *profile) isIdentifier() bool {
	if p.filled < 10 || 10*p.Distinct <= 9*p.filled {
		return false
	}
	if p.column.Kind() != dataframe.Number {
		return p.column.Kind() == dataframe.Text
	}
	values := p.column.Floats()
	counts := values[0] == 0 || values[0] == 1
	for i, v := range values {
		if v != math.Trunc(v) && !math.IsNaN(v) {
			return false
		}
		counts = counts && v == values[0]+float64(i)
	}
	return counts || identifierName.MatchString(p.Name)
}

// checkGaps speaks from the share of rows at which a fit warns of dropping them.
func (p *profile) checkGaps() []problem {
	share := float64(p.Missing) / float64(p.column.Len())
	detail := document.Percent(share) + " of rows"
	switch {
	case share > 0.5:
		return []problem{{mostlyMissing, detail, "use --on-missing indicate, or leave the column out"}}
	case share > 0.1:
		return []problem{{manyGaps, detail, "use --on-missing indicate, or a fit drops those rows"}}
	}
	return nil
}

func (p *profile) checkInfinite() []problem {
	if rows := p.rowsOf(math.Inf(1)) + p.rowsOf(math.Inf(-1)); rows > 0 {
		return []problem{{infinite, document.Plural(rows, "row"), "correct them, or use --missing Inf --missing -Inf"}}
	}
	return nil
}

// codeDigits matches the numbers that surveys and loggers write for no value, without their sign.
var codeDigits = regexp.MustCompile(`^(9|9+[6-9]|9{2,}\.9+|7{3,}|8{3,})$`)

// checkCodes looks at each end of a column of numbers for codes that stand apart from the other values.
func (p *profile) checkCodes() []problem {
	if p.column.Kind() != dataframe.Number {
		return nil
	}
	values := slices.Compact(slices.Clone(p.sorted))
	isCode := func(v float64) bool { return v == -1 || codeDigits.MatchString(spellNumber(math.Abs(v))) }
	low, high := 0, len(values)
	for low < high && values[low] < 0 && isCode(values[low]) {
		low++
	}
	for low < high && values[high-1] > 0 && isCode(values[high-1]) {
		high--
	}
	// Real values may look like codes too, so the innermost candidates are given back until the rest stand apart.
	for high < len(values) && !p.standsApart(values[high], values[low:high]) {
		high++
	}
	for low > 0 && !p.standsApart(values[low-1], values[low:high]) {
		low--
	}
	var codes []tally
	for _, v := range slices.Concat(values[:low], values[high:]) {
		codes = append(codes, tally{spellNumber(v), p.rowsOf(v)})
	}
	if codes == nil {
		return nil
	}
	found := asMissing(codes)
	found.Detail += "; the rest run from " + spellShort(values[low]) + " to " + spellShort(values[high-1])
	return []problem{found}
}

// standsApart reports whether a code is far from the other distinct values, which are sorted. The
// smaller it is, the likelier it is to be real, and so the more evidence it needs.
func (p *profile) standsApart(code float64, rest []float64) bool {
	if len(rest) < 2 {
		return false
	}
	nearest := rest[len(rest)-1]
	if code < 0 {
		nearest = rest[0]
	}
	gap, span, rows := math.Abs(code-nearest), rest[len(rest)-1]-rest[0], p.rowsOf(code)
	heaped := rows >= 5 && rows > 2*p.rowsOf(nearest)
	switch size := math.Abs(code); {
	case code == -1:
		return nearest >= 0 && len(rest) > 10 && heaped
	case code < 0 && nearest >= 0:
		return size > 9 || rows > 1
	case size < 96:
		return gap >= span && heaped
	}
	return gap > span || heaped && gap > span/10
}

// asMissing is the problem of values that seem to stand for none.
func asMissing(codes []tally) problem {
	var details, flags []string
	for _, code := range codes {
		details = append(details, quoteShort(code.Level)+" in "+document.Plural(code.Rows, "row"))
		flags = append(flags, spellRemedy(dataframe.Remedy{Setting: dataframe.SetMissing, Value: code.Level}))
	}
	return problem{missingCodes, strings.Join(details, ", "), "use " + strings.Join(flags, " ")}
}

func spellNumber(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
