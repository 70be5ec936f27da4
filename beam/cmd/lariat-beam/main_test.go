package main

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/lariat-stats/lariat"
)

func TestCommand(t *testing.T) {
	beam.Init()
	t.Chdir(t.TempDir())
	for name, contents := range map[string]string{
		"part1.csv": "y,x\n1,1\n2,3\n4,4\n0,1\n", "part2.csv": "y,x\n3,2\n6,7\n5,4\n2,2\n",
		"gaps.csv": "y,x,g\n1,1,a\n2,,a\n4,4,b\n0,1,a\n3,2,c\n6,,a\n5,4,b\n2,2,\n", "x.svm": "0 1:1\n0 1:3\n0 1:4 2:1\n0 1:1\n",
	} {
		if err := os.WriteFile(name, []byte(contents), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Link("part2.csv", "link.csv"); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"-save m.json -alpha 0.5,1 part*.csv":                  "gaussian",
		"-save m.json -family poisson -matrix x.svm part1.csv": "poisson",
		"-save m.json -matrix x.svm part1.csv part2.csv":       "give one file",
		"-save m.json gaps.csv":                                "3 of 8 rows",
		"-save m.json -on-missing indicate -pool 3 gaps.csv":   "g[(other)]",
		"-save m.json part9*.csv":                              "no file matches",
		"-save part2.csv part*.csv":                            "holds the data",
		"-save link.csv part*.csv":                             "holds the data",
		"part1.csv -save m.json":                               "flags first",
	} {
		var c command
		set := flag.NewFlagSet("", flag.ContinueOnError)
		c.addFlags(set)
		if err := set.Parse(strings.Fields("-formula y~. -folds 2 -num-lambda 3 " + line)); err != nil {
			t.Fatal(err)
		}
		var got string
		if err := c.run(t.Context(), set.Args()); err != nil {
			got = err.Error()
		} else if res, err := lariat.Load("m.json"); err == nil {
			got = res.Summary().String()
		}
		if !strings.Contains(strings.ToLower(got), want) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
