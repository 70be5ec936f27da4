package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestConvert(t *testing.T) {
	t.Chdir(t.TempDir())
	table := "id,y,rs1,rs2\n"
	for i := range 12 {
		table += fmt.Sprintf("p%d,%d,%d,%d\n", i, 200*(i%3)+i%5, i%3, i%2)
	}
	if err := os.WriteFile("study.csv", []byte(table), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"convert study.csv x.npy --type int8 --drop id", exitFailure, `study.csv: row 2, column "y" is 201`},
		{"convert study.csv x.npy --type int4", exitUsage, "give one of float64, float32, int8"},
		{"convert x.npy study.csv", exitUsage, "ends in .npy"},
		{"convert study.csv x.npy --type int8 --drop id,y", 0, ""},
		{"fit study.csv y~. --matrix x.npy --lambda 1 --json", 0, `"rs1"`},
	} {
		var out strings.Builder
		if status := run(t.Context(), strings.Fields(c.line), &out, &out); status != c.status || !strings.Contains(out.String(), c.want) {
			t.Errorf("%s: status %d and output %q; want %d and %q", c.line, status, &out, c.status, c.want)
		}
	}
}
