package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

type describedJSON struct {
	Format, Delimiter, Decimal string
	Complete                   int `json:"complete_rows"`
	Columns                    []struct {
		Name     string
		Missing  int
		Max      float64
		Problems []problem
	}
}

// columnsFile writes 200 rows, with a function that gives each column's cells.
func columnsFile(t *testing.T, columns map[string]func(i int) any) string {
	names := slices.Sorted(maps.Keys(columns))
	lines := []string{strings.Join(names, ",")}
	for i := range 200 {
		var cells []string
		for _, name := range names {
			cells = append(cells, fmt.Sprint(columns[name](i)))
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return file(t, "d.csv", strings.Join(lines, "\n"))
}

// sometimes gives odd in one row of so many, and otherwise what usual does.
func sometimes(every int, odd any, usual func(int) any) func(int) any {
	return func(i int) any {
		if i%every == every-1 {
			return odd
		}
		return usual(i)
	}
}

func cycle(values ...any) func(int) any { return func(i int) any { return values[i%len(values)] } }

func TestDescribeFindsEachProblemAndNoOther(t *testing.T) {
	age := func(i int) any { return 18 + i*7%80 }
	cases := map[string]struct {
		cells  func(int) any
		kind   problemKind
		remedy string
	}{
		"noted":      {sometimes(90, "refused", age), unreadable, "--missing refused or --text noted"},
		"price":      {func(i int) any { return fmt.Sprint("$", i) }, unreadable, "--number price"},
		"held":       {func(i int) any { return float64(i) / 8 }, numbersAsText, "--number held"},
		"logger":     {sometimes(50, -999, age), missingCodes, "use --missing -999"},
		"survey":     {sometimes(11, 98, sometimes(13, 99, cycle(1, 2, 3, 4, 5))), missingCodes, "--missing 98 --missing 99"},
		"since":      {sometimes(4, -1, age), missingCodes, "--missing -1"},
		"asked":      {cycle("yes", "no", "?"), missingCodes, "--missing '?'"},
		"ratio":      {sometimes(99, "Inf", age), infinite, "--missing Inf"},
		"city":       {cycle("Leeds", "York", "leeds"), caseOrBlanks, "--merge-levels"},
		"town":       {sometimes(40, "Bradfrod", cycle("Bradford", "Hull")), misspelt, "correct"},
		"work":       {cycle("part-time", "part time", "none"), misspelt, "correct"},
		"ticket no":  {func(i int) any { return fmt.Sprint("t", i) }, identifier, "- `ticket no`"},
		"n":          {func(i int) any { return i + 1 }, identifier, "- n "},
		"PatientID":  {func(i int) any { return 1000 + i*37%211 }, identifier, "- PatientID"},
		"void":       {cycle("NA"), empty, "- void"},
		"same":       {cycle(3), constant, "- same"},
		"years":      {age, copied, "- years"},
		"cabin":      {cycle("a", "", "", "b", ""), mostlyMissing, "--on-missing indicate"},
		"income":     {sometimes(5, "", age), manyGaps, "--on-missing indicate"},
		"roof":       {sometimes(100, "thatch", cycle("tile", "slate")), rareLevels, "--pool 5"},
		"age":        {cells: age},
		"percent":    {cells: func(i int) any { return i % 100 }},
		"sign":       {cells: cycle(-1, 0, 1)},
		"year":       {cells: func(i int) any { return 1801 + i }},
		"zip":        {cells: func(i int) any { return fmt.Sprintf("%05d", i%20*499) }},
		"rating":     {cells: cycle("AA", "AA-", "AA+", "Class_A", "Class_B", "male", "female")},
		"source":     {cells: sometimes(20, "mother", cycle("other", "blood"))},
		"skewed":     {cells: sometimes(150, 9, cycle(0, 0, 1, 2))},
		"paid":       {cells: func(i int) any { return 500 + i*37%211 }},
		"few_gaps":   {cells: sometimes(20, "", cycle(true, false))},
		"near_codes": {cells: sometimes(100, 999, func(i int) any { return i * 13 % 190 * 5 })},
	}
	columns := map[string]func(int) any{}
	for name, c := range cases {
		columns[name] = c.cells
	}
	path := columnsFile(t, columns)
	d := decoded[describedJSON](t, output(t, "describe", path, "--text", "held", "--json"))
	text := output(t, "describe", path, "--text", "held")
	for _, c := range d.Columns {
		want := cases[c.Name]
		if want.kind == "" && c.Problems != nil && len(c.Problems) == 0 {
			continue
		}
		if len(c.Problems) != 1 || c.Problems[0].Kind != want.kind || !strings.Contains(c.Problems[0].Remedy, want.remedy) {
			t.Errorf("%s has %q, want %q with %q", c.Name, c.Problems, want.kind, want.remedy)
		}
		mentions(t, text, want.remedy)
	}
	if len(d.Columns) != len(cases) || d.Complete != 0 {
		t.Errorf("there are %d columns and %d complete rows", len(d.Columns), d.Complete)
	}
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(line) > lineWidth+1 && !strings.Contains(line, path) {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestDescribeShowsHowAFileWasRead(t *testing.T) {
	const harvest = "../../dataframe/testdata/harvest.csv"
	mentions(t, output(t, "describe", harvest), `delimited text, UTF-8, delimiter ";", decimal mark ",", dates dmy, data from line 4`,
		"3, of which 2 have no gap", "sown time 0 3 2024-03-14 to 2024-04-02", "false (1), true (2)")
	d := decoded[describedJSON](t, output(t, "describe", harvest, "--json"))
	if yield := d.Columns[2]; d.Delimiter != ";" || d.Decimal != "," || yield.Missing != 1 || yield.Max != 1204.5 {
		t.Errorf("got %+v", d)
	}
	mentions(t, output(t, "describe", file(t, "d", `{"a":1}`+"\n"+`{"a":2}`)), "JSON Lines, UTF-8 Rows", "Nothing looks wrong")
	mentions(t, output(t, "describe", file(t, "d", ",caf\xe9\nr1,1\nr2,2\n")), "windows-1252", "row names left out")
	mentions(t, output(t, "describe", file(t, "d", "a,b\n")), "Rows 0")
	if text := output(t, "describe", file(t, "d", "a\x1b[0m,b\nx\x1b[1m,1\nx\x1b[1m,2\n")); strings.Contains(text, "\x1b") {
		t.Errorf("an escape got through: %q", text)
	}
}

func TestDescribeStaysShortForAWideFile(t *testing.T) {
	columns := map[string]func(int) any{"outcome": cycle("ill", "well")}
	for j := range 400 {
		columns[fmt.Sprint("g", j)] = func(i int) any { return j % 2 * (i*i%17 + j) }
	}
	path := columnsFile(t, columns)
	text := output(t, "describe", path)
	mentions(t, text, "outcome text", "and 390 more", "Constant (200 columns)", "and 188 more")
	if short, whole := strings.Count(text, "\n"), strings.Count(output(t, "describe", path, "--all"), "\n"); short > 40 || whole < 600 {
		t.Errorf("there are %d lines, and %d with --all", short, whole)
	}
}

func TestMergedLevelsHoldForTheNextFile(t *testing.T) {
	data := file(t, "d.csv", "y,city\n1,Leeds\n5,York\n1,leeds\n5,York\n")
	mentions(t, invoke(t, "fit", data, "y ~ city").stderr, `"Leeds" and "leeds"`, "--merge-levels")
	model := filepath.Join(t.TempDir(), "m.json")
	output(t, "fit", data, "y ~ city", "--merge-levels", "--lambda", "0.01", "--save", model)
	want := output(t, "predict", model, file(t, "clean.csv", "city\nYork\nLeeds\n"))
	for _, stream := range []string{"--stream=false", "--stream"} {
		if got := output(t, "predict", model, file(t, "new.csv", "city\nYORK\n\"lee ds \"\n"), stream); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
