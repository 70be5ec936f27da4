package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestAModelRemembersHowLIBSVMCounts(t *testing.T) {
	// The label is a + 10 b + 100 c.
	fitted := func(first int) string {
		rows := fmt.Sprintf("1 %[1]d:1\n10 %[2]d:1\n100 %[3]d:1\n111 %[1]d:1 %[2]d:1 %[3]d:1\n12 %[1]d:2 %[2]d:1\n",
			first, first+1, first+2)
		train, model := file(t, "train.svm", rows), filepath.Join(t.TempDir(), "m.json")
		output(t, "fit", train, "label ~ .", "--matrix", train, "--lambda", "0", "--save", model)
		return model
	}
	models := []string{fitted(0), fitted(1)}
	for _, c := range []struct {
		first       int
		row, stated string
		want        float64 // 0 if it is refused
		says        string
	}{
		{0, "1:1", "", 10, ""},
		{0, "2:1", "", 100, ""},
		{1, "1:1", "", 1, ""},
		{0, "1:1 7:1", "", 10, "beyond the model's 3"},
		{0, "1:1 3:1", "", 0, "--first-index"},
		{0, "1:1 3:1", "1", 101, ""},
		{0, "1:1 3:1", "0", 10, "beyond"},
		{1, "0:1", "", 0, "--first-index"},
		{1, "0:1", "0", 1, ""},
		{1, "0:1", "1", 0, "index 0 occurs"},
	} {
		args := []string{"predict", models[c.first], "--matrix", file(t, "new.svm", "0 "+c.row+"\n")}
		if c.stated != "" {
			args = append(args, "--first-index", c.stated)
		}
		o := invoke(t, args...)
		_, last, _ := strings.Cut(strings.TrimSpace(o.stdout), "\n")
		got, _ := strconv.ParseFloat(last, 64)
		if math.Abs(got-c.want) > 1e-3 || !strings.Contains(o.stderr, c.says) || c.says == "" && o.stderr != "" {
			t.Errorf("%+v: got %q and %q", c, o.stdout, o.stderr)
		}
	}
}

// The first message about a file names a flag, with which there is no other.
func TestTheFirstMessageGivesTheFlag(t *testing.T) {
	const rows = "y,x\n1.5,1\n2.5,3\n4.5,4\n3.5,2\n"
	for flag, contents := range map[string]string{
		"--quote none":    "y,x,note\n1.5,1,\"big\n2.5,3,6\"\n4.5,4,a\n",
		"--skip-footer 1": rows + "12,10\n",
		"--number x":      "y,x\n1.5,$ -\n2.5,$3\n4.5,$4\n",
		"--century 2000":  "y,x\n1.5,25/03/61\n2.5,25/03/63\n4.5,25/03/75\n",
	} {
		for _, mode := range []string{"--json", "--stream"} {
			args := []string{"fit", file(t, "d.csv", contents), "y ~ x", "--lambda", "0.1", mode}
			if first := invoke(t, args...).stderr; strings.Count(first, flag) != 1 {
				t.Errorf("%s: want %s once in %q", mode, flag, first)
			}
			if second := invoke(t, append(args, strings.Fields(flag)...)...); strings.Contains(second.stderr, "d.csv") {
				t.Errorf("%s %s: %s", mode, flag, second.stderr)
			}
		}
	}
	args := []string{"fit", file(t, "d.csv", rows+"1,lost\n2,<5\n"), "y ~ x", "--lambda", "0.1"}
	mentions(t, invoke(t, args...).stderr, "use --notes-as-missing or")
	mentions(t, invoke(t, append(args, "--notes-as-missing")...).stderr, "warning: ", "d.csv, row 5", "like 1 cell below")
}

func TestNewRowsWithAUnitNameTheFlag(t *testing.T) {
	model, rows := filepath.Join(t.TempDir(), "m.json"), file(t, "new.csv", "x\n$5\n")
	output(t, "fit", file(t, "d.csv", "y,x\n0,$ -\n6,$3\n8,$4\n"), "y ~ x", "--number", "x", "--lambda", "0", "--save", model)
	mentions(t, invoke(t, "predict", model, rows).stderr, "use --number x")
	output(t, "predict", model, rows, "--number", "x")
}

func TestAReadersWarningGoesWithTheOthers(t *testing.T) {
	rows := "y,x,born\n"
	for i := range 30 {
		rows += fmt.Sprintf("%d.5,%d,25/03/%d\n", i*i%17, i%7, 50+i)
	}
	data, model := file(t, "d.csv", rows), filepath.Join(t.TempDir(), "m.json")
	for _, args := range [][]string{
		{"fit", data, "y ~ .", "--stream"}, {"cv", data, "y ~ .", "--merge-levels"}, {"infer", data, "y ~ ."},
		{"glasso", data, "~ ."}, {"fit", data, "y ~ .", "--save", model}, {"summary", model},
		{"score", model, file(t, "new.csv", rows)},
	} {
		o := invoke(t, append(args, "--json")...)
		if strings.Count(o.stdout, "use --century") != 1 || strings.Count(o.stderr, "use --century") != 1 {
			t.Errorf("%v: the warning is not once in each of\n%s%.300s", args, o.stderr, o.stdout)
		}
	}
}

func TestIndicateIsAdvisedOnlyIfItKeepsRows(t *testing.T) {
	const complete = "y,x\n1,2\n2,1\n4,3\n3,7\n5,4\n1,3\n2,2\n7,5\n3,1\n6,6\n"
	for gaps, advised := range map[string]bool{"1,\n2,\n3,\n,1\n": true, ",1\n,2\n,3\n1,\n": false} {
		said := invoke(t, "fit", file(t, "d.csv", complete+gaps), "y ~ x").stderr
		mentions(t, said, "4 of 14 rows")
		if strings.Contains(said, "--on-missing indicate") != advised || strings.Contains(said, "formula.") {
			t.Errorf("%q: %s", gaps, said)
		}
	}
	mentions(t, invoke(t, "fit", file(t, "d.csv", "y,x,z\n1,,1\n2,1,\n"), "y ~ .").stderr, "--on-missing indicate")
}

func TestANamedIndexIsNotLeftOutInSilence(t *testing.T) {
	const data = "../../dataframe/internal/batch/testdata/factors.parquet"
	for _, stream := range []string{"--stream=false", "--stream"} {
		mentions(t, output(t, "fit", data, `dose == "10" ~ . - size`, "--family", "gaussian", "--json", stream), "add + `patient`")
	}
}

func TestDescribeGivesAnOrderOnlyToDatesThatNeedOne(t *testing.T) {
	mentions(t, output(t, "describe", file(t, "d.csv", "day\n31/01/2024\n")), "dmy")
	if said := output(t, "describe", file(t, "d.csv", "day\n2024-01-31\n")); strings.Contains(said, "dmy") {
		t.Error(said)
	}
}

func TestCategoriesOfNumbersInArithmeticNameTheFlag(t *testing.T) {
	const data = "../../dataframe/internal/batch/testdata/factors.parquet"
	for _, model := range []string{"patient ~ log(dose)", "patient ~ I(dose == 10)"} {
		mentions(t, invoke(t, "fit", data, model).stderr, "--number COLUMN")
		output(t, "fit", data, model, "--number", "dose", "--lambda", "0.1")
	}
}
