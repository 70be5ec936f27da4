package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// square has orthogonal columns, and y = 10 + 3·x1 + x2.
const square = "x1,x2,y\n-1,-1,6\n-1,1,8\n1,-1,12\n1,1,14\n"

func saved(t *testing.T, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.json")
	if fitted, loaded := output(t, append(args, "--save", path)...), output(t, "summary", path); fitted != loaded {
		t.Errorf("the summary was\n%s\nand once loaded\n%s", fitted, loaded)
	}
	return path
}

var longDecimal = regexp.MustCompile(`\d+\.\d{8,}`)

// prints compares a command's output, with its numbers rounded to eight digits.
func prints(t *testing.T, want string, args ...string) {
	t.Helper()
	round := func(text string) string {
		return longDecimal.ReplaceAllStringFunc(text, func(number string) string {
			v, _ := strconv.ParseFloat(number, 64)
			return strconv.FormatFloat(v, 'g', 8, 64)
		})
	}
	if got := output(t, args...); round(got) != round(want) {
		t.Errorf("lariat %q printed\n%s\nwant\n%s", args, got, want)
	}
}

func TestPredict(t *testing.T) {
	model := saved(t, "fit", file(t, "train.csv", square), "y ~ .", "--lambda", "2,0.5", "--at", "2")
	// The unused column could not be read.
	rows := file(t, "new.csv", "junk,x2,x1\n1,0,1\n2,0,\n\"3,5 kg\",0,-1\n")
	prints(t, "response\n11\nNA\n9\n", "predict", model, rows)
	prints(t, "link\n12.5\nNA\n7.5\n", "predict", model, rows, "--at", "0.5", "--type", "link")
	prints(t, "term,coefficient,standardised\n(Intercept),10,NA\nx1,1,1\nx2,0,0\n", "summary", model, "--csv")
	prints(t, "residual\n-3\n-1\n1\n3\n", "score", model, file(t, "test.csv", square), "--residuals", "raw")
	mentions(t, output(t, "score", model, file(t, "test.csv", square)), "MSE 5.000", "R² 0.5000")
}

func TestOutputLinesUpWithEmptyRows(t *testing.T) {
	train := file(t, "train.csv", strings.Replace(square, "8\n", "8\n,,\n\n", 1))
	model := saved(t, "fit", train, "y ~ x1", "--lambda", "2")
	mentions(t, output(t, "summary", model), "Rows 4 used Chosen")
	for _, rows := range []string{"x1\n\n1\n\"\"\n-1\n", "x1,z\n,\n1,a\n\nNA,NA\n-1,b\n"} {
		prints(t, "response\nNA\n11\nNA\n9\n", "predict", model, file(t, "new.csv", rows))
		prints(t, "response\nNA\n11\nNA\n9\n", "predict", model, file(t, "new.csv", rows), "--stream")
	}
	prints(t, "residual\n-3\n-1\nNA\n1\n3\n", "score", model, train, "--residuals", "raw")

	heldOut := filepath.Join(t.TempDir(), "held.csv")
	output(t, "cv", train, "y ~ 1", "--out-of-fold", heldOut)
	if text, err := os.ReadFile(heldOut); err != nil || strings.Fields(string(text))[3] != "NA" {
		t.Errorf("the held-out predictions are %q, %v", text, err)
	}
}

func TestInterceptOnlyReadsNoColumn(t *testing.T) {
	model := saved(t, "fit", file(t, "train.csv", square), "y ~ 1")
	prints(t, "response\n10\n10\n10\n", "predict", model, file(t, "new.csv", "junk\n1\n2\noops\n"))
}

func TestLevelsKeepTheirSpelling(t *testing.T) {
	train := file(t, "train.csv", "code,y\n01,no\n01,no\nx,yes\nx,yes\n01,yes\nx,no\n")
	model := saved(t, "fit", train, "y ~ code", "--lambda", "0.01", "--text", "code")
	prints(t, "class\nno\n", "predict", model, file(t, "new.csv", "code\n01\n"), "--type", "class")
	unseen := file(t, "new.csv", "code\nx\nq\n")
	mentions(t, invoke(t, "predict", model, unseen).stderr, "row 2", "code", `"q"`, "--unseen-as-reference")
	prints(t, "class\nyes\nno\n", "predict", model, unseen, "--type", "class", "--unseen-as-reference")
	mentions(t, output(t, "score", model, train, "--json"), `"confusion":[[2,1],[1,2]]`)
}

func TestFlagsReachTheModel(t *testing.T) {
	for flags, want := range map[string]string{
		"cv --alpha 0.5,1 --folds 3 --repeats 2": "3 folds, drawn 2 times",
		"cv --penalty group --alpha 0.5":         "group elastic net",
		"cv --holdout 0.3 --measure class":       "one validation set",
		"cv --time-ordered --folds 3":            "in time order",
		"cv --group-column plan --leave-one-out": "leave-one-out (3 folds), keeping groups whole",
		"cv --folds 3 --nested --at min":         "Nested CV",
		"cv --folds 3 --gamma 0.5":               "Chosen γ 0.5",
		"fit --gamma 0.25 --adaptive":            "adaptive, relaxed",
		"fit --penalty ridge":                    "link), ridge",
		"fit --criterion ebic":                   "least EBIC",
		"fit --at 1e-9 --exact":                  "1.000e-09, as given",
		"fit --max-nonzero 1":                    "limit on model size",
		"fit --event no --weights w":             "outcome is no",
		"fit --family binomial:probit":           "probit link",
		"fit --lambda 0 --upper x1=0":            "Columns 3 of 4",
	} {
		words := strings.Fields(flags)
		model := saved(t, append([]string{words[0], tall, "outcome ~ x1 + region", "--num-lambda", "6"}, words[1:]...)...)
		mentions(t, output(t, "summary", model), want)
	}
}

func TestCoxAndOutOfFold(t *testing.T) {
	held := filepath.Join(t.TempDir(), "held.csv")
	model := saved(t, "cv", tall, "Surv(time, status) ~ x1 + strata(plan)", "--num-lambda", "5", "--out-of-fold", held)
	if text, err := os.ReadFile(held); err != nil || strings.Count(string(text), "\n") != 151 {
		t.Errorf("got %v and\n%s", err, text)
	}
	mentions(t, output(t, "predict", model, tall, "--times", "0,30", "--at", "min"), "survival[0],survival[30] 1,0.")
	mentions(t, output(t, "summary", model, "--baseline"), "stratum,time,hazard")
	mentions(t, output(t, "summary", model, "--ratios", "--markdown"), "| Hazard ratio |")
	mentions(t, output(t, "score", model, tall), "Concordance")
}

func TestMatrixFiles(t *testing.T) {
	svm := file(t, "train.svm", "6 1:-1 2:-1\n8 1:-1 2:1\n12 1:1 2:-1\n14 1:1 2:1\n")
	for _, args := range [][]string{{file(t, "y.csv", "y\n6\n8\n12\n14\n"), "y ~ ."}, {svm, "label ~ ."}} {
		model := saved(t, "fit", args[0], args[1], "--matrix", svm, "--lambda", "2")
		prints(t, "response\n12\n", "predict", model, "--matrix", file(t, "new.svm", "0 1:2\n"))
		mentions(t, output(t, "score", model, args[0], "--matrix", svm), "MSE 5.000")
	}
	grouped := []string{"fit", svm, "label ~ .", "--matrix", svm, "--lambda", "2", "--penalty", "group", "--group-sizes"}
	mentions(t, output(t, append(grouped, "2")...), "Columns 2 of 2")
	mentions(t, invoke(t, append(grouped, "1,2")...).stderr, "2 columns")
}

func TestReadingFlags(t *testing.T) {
	want := output(t, "fit", file(t, "clean.csv", square), "y ~ .", "--lambda", "1", "--csv")
	messy := file(t, "messy.txt", "a;title;here\nx1;x2;y\n-1;-1;6,0 kg\n-1;1;8,0 kg\n1;-1;12,0 kg\n1;1;14,0 kg\n-999;1;1,0 kg\n")
	prints(t, want, "fit", messy, "y ~ .", "--lambda", "1", "--csv", "--delimiter", ";", "--decimal", ",", "--header-row", "2", "--missing", "-999", "--number", "y", "--encoding", "utf-8")
	mentions(t, output(t, "fit", file(t, "bare.csv", square[8:]), "V3 ~ .", "--no-header", "--text", "V1"), "V1[1]")
}

func TestWarningsGoToStandardError(t *testing.T) {
	o := invoke(t, "fit", file(t, "train.csv", square), "y > 10 ~ x1", "--lambda", "0", "--json")
	mentions(t, o.stderr, "lariat: warning:", "separat")
	if len(decoded[printed](t, o.stdout).Path) != 1 || o.status != 0 {
		t.Errorf("got %+v", o)
	}
	if o := invoke(t, "cv", tall, "amount ~ x1 + x2 + x7"); o.stderr != "" {
		t.Errorf("a quiet fit wrote %q", o.stderr)
	}
	mentions(t, invoke(t, "predict", saved(t, "fit", tall, "amount ~ x1"), tall).stderr, "smallest λ", "--at")
}

func TestErrors(t *testing.T) {
	data := file(t, "train.csv", square)
	model := saved(t, "fit", data, "y ~ .", "--lambda", "0.1")
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"fitt"}, exitUsage, "fit"},
		{[]string{"fit", data}, exitUsage, "FORMULA is missing"},
		{[]string{"fit", data, "y", "~", "x1"}, exitUsage, "in quotes"},
		{[]string{"fit", data, "y ~ (x1"}, exitUsage, "^"},
		{[]string{"fit", data, "y ~ .", "--lamda", "1"}, exitUsage, "did you mean --lambda?"},
		{[]string{"fit", data, "y ~ .", "--alpha", "0.5,1"}, exitUsage, "lariat cv compares"},
		{[]string{"fit", data, "y ~ .", "--alpha", "2"}, exitUsage, "between 0 and 1"},
		{[]string{"fit", data, "y ~ .", "--sparsity", "0.2"}, exitUsage, "sparse-group"},
		{[]string{"fit", data, "y ~ .", "--screen", "best"}, exitUsage, "strong"},
		{[]string{"fit", data, "y ~ .", "--at", "min"}, exitUsage, "use lariat cv"},
		{[]string{"fit", data, "y ~ .", "--json", "--csv"}, exitUsage, "json"},
		{[]string{"fit", data, "y ~ .", "--save", data}, exitUsage, "holds the data"},
		{[]string{"fit", data, "y ~ .", "--save", data + ".d/m.json"}, exitFailure, "does not exist"},
		{[]string{"fit", data + ".absent", "y ~ ."}, exitFailure, "train.csv.absent"},
		{[]string{"fit", tall, "amount ~ regoin"}, exitFailure, `did you mean "region"`},
		{[]string{"fit", data, "y ~ .", "--lower=1"}, exitFailure, "--lower: for x1"},
		{[]string{"cv", data, "y ~ .", "--folds", "9"}, exitFailure, "--folds: it is 9"},
		{[]string{"fit", file(t, "stray.csv", square+"1,oops,3\n"+square[8:]), "y ~ ."}, exitFailure, "--missing oops"},
		{[]string{"predict", model, data, "--at", "0.05"}, exitFailure, "outside the path"},
		{[]string{"predict", model, data, "--type", "class"}, exitFailure, "no classes"},
		{[]string{"predict", data, model}, exitFailure, "not a valid model file"},
		{[]string{"predict", model, tall + ".absent"}, exitFailure, "tall.csv.absent"},
		{[]string{"predict", model, file(t, "few.csv", "x1\n1\n")}, exitFailure, `few.csv lacks what the model needs: no column "x2"`},
		{[]string{"predict", model, file(t, "other.csv", "z\n1\n")}, exitFailure, `no column "x1" (also absent: "x2")`},
		{[]string{"fit", data, "~ x1"}, exitFailure, "the formula: it has no response"},
		{[]string{"fit", "y ~ .", data}, exitUsage, "FORMULA comes after DATA"},
		{[]string{"fit", data, "y ~ .", "--folds", "2"}, exitUsage, "belongs to lariat cv"},
		{[]string{"fit", data, "y ~ .", "--weights", "w"}, exitFailure, `--weights: the data have no column "w"`},
		{[]string{"fit", data, "y ~ .", "--at", "0"}, exitFailure, "add --exact"},
		{[]string{"predict", model}, exitUsage, "DATA is missing"},
		{[]string{"glasso", data, "y ~ x1"}, exitUsage, "no response"},
	} {
		o := invoke(t, c.args...)
		mentions(t, o.stderr, c.want)
		if o.status != c.status || o.stdout != "" {
			t.Errorf("lariat %q gave %+v, want status %d", c.args, o, c.status)
		}
	}
}

func TestInterruptedFitSavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	model := file(t, "model.json", "old")
	status := run(ctx, []string{"fit", tall, "outcome ~ x1", "--save", model}, io.Discard, io.Discard)
	if text, _ := os.ReadFile(model); status != exitInterrupted || string(text) != "old" {
		t.Errorf("got status %d and the file %.20q", status, text)
	}
}

func TestGlasso(t *testing.T) {
	// At λ the fitted correlation of two variables is theirs less λ.
	matrix := file(t, "cor.csv", "name,a,b\na,1,0.75\nb,0.75,1\n")
	mentions(t, output(t, "glasso", matrix, "--covariance", "--lambda", "0.25", "--tol", "1e-9"), "a – b 0.5000 -0.6667")
	mentions(t, output(t, "glasso", tall, "~ x1 + x2 + x3", "--csv"), "from,to,partial_correlation,precision x")
	mentions(t, output(t, "glasso", tall, "~ x1 + x2 + x3", "--json"), `"lambda_1se"`)
	o := invoke(t, "glasso", tall, "--criterion", "ebic", "--num-lambda", "5")
	mentions(t, o.stdout+o.stderr, "least EBIC", "region does not hold numbers")
}

func TestHelpListsEveryFlagAndTheManualToo(t *testing.T) {
	manual, err := os.ReadFile("../../docs/command.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"fit", "cv", "predict", "summary", "score", "glasso"} {
		help := output(t, name, "--help")
		mentions(t, help, "Examples: lariat "+name)
		for line := range strings.Lines(help) {
			if strings.HasPrefix(line, "  --") && !strings.Contains(string(manual), "`"+strings.Fields(line)[0]) {
				t.Errorf("docs/command.md lacks lariat %s %s", name, strings.Fields(line)[0])
			}
		}
	}
}
