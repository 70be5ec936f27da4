package dataframe

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// fakeType, fakeSeries and fakeGota have the shapes of gota's types.
type (
	fakeType   string
	fakeSeries struct {
		name  string
		typ   fakeType
		cells []string
	}
	fakeGota struct {
		cols []fakeSeries
		err  error
	}
)

func newFakeSeries(cells any, typ fakeType, name string) fakeSeries {
	return fakeSeries{name, typ, cells.([]string)}
}

func newFakeGota(cols ...fakeSeries) fakeGota { return fakeGota{cols: cols} }

// gotaOf makes a frame of series that are spelled "name:type=cell|cell".
func gotaOf(series ...string) (g fakeGota) {
	for _, s := range series {
		head, cells, _ := strings.Cut(s, "=")
		name, typ, _ := strings.Cut(head, ":")
		g.cols = append(g.cols, fakeSeries{name, fakeType(typ), strings.Split(cells, "|")})
	}
	return g
}

func each[T, U any](v []T, f func(T) U) (out []U) {
	for _, x := range v {
		out = append(out, f(x))
	}
	return out
}

func (s fakeSeries) Type() fakeType { return s.typ }
func (s fakeSeries) IsNaN() []bool  { return each(s.cells, func(c string) bool { return c == "NaN" }) }
func (s fakeSeries) Float() []float64 {
	return each(s.cells, func(cell string) float64 {
		v, _ := strconv.ParseFloat(cell, 64)
		return v + indicator(cell == "true")
	})
}

func (s fakeSeries) Records() []string {
	if s.typ != "float" {
		return s.cells
	}
	return each(s.Float(), func(v float64) string { return strconv.FormatFloat(v, 'f', 6, 64) })
}

func (g fakeGota) Error() error               { return g.err }
func (g fakeGota) Types() []fakeType          { return each(g.cols, fakeSeries.Type) }
func (g fakeGota) Names() []string            { return each(g.cols, func(s fakeSeries) string { return s.name }) }
func (g fakeGota) Col(name string) fakeSeries { return g.cols[slices.Index(g.Names(), name)] }

func TestFromGota(t *testing.T) {
	f, err := FromGota(gotaOf("f:float=1e-9|NaN", "b:bool=true|NaN", "s:string=1.000000|NaN"))
	wantFrame(t, f, err, "f:number=1e-09| b:bool=true| s:text=1.000000|")
	if want := [][]string{{"f", "b", "s"}, {"1e-09", "true", "1.000000"}, {"NaN", "NaN", "NaN"}}; !slices.EqualFunc(f.Records(), want, slices.Equal) {
		t.Errorf("Records = %q", f.Records())
	}
	c, err := FromGotaSeries("n", gotaOf("x:string=7|n/a").cols[0])
	wantFrame(t, mustNew(t, c), err, "n:number=7|")
	_, err = FromGota(fakeGota{err: fmt.Errorf("no such column")})
	wantError(t, err, "no such column")
}

func TestGotaHasTheChecksOfAFile(t *testing.T) {
	g := gotaOf("pay:string=1,200.5|?| 7", "id:int=9007199254740992|9007199254740993|9007199254740994", "day:string=01/02/2024|NaN|03/04/2024")
	f, err := FromGota(g)
	const start = "pay:number=1200.5||7 id:text=9007199254740992|9007199254740993|9007199254740994 "
	wantFrame(t, f, err, start+"day:text=01/02/2024||03/04/2024")
	f, err = ReadGota(g, DateOrder(DMY))
	wantFrame(t, f, err, start+"day:time=2024-02-01||2024-04-03")

	g = gotaOf("age:string=31|refused|45")
	_, err = FromGota(g)
	wantError(t, err, `row 2, column "age": "refused"`, "ReadGota", `Missing("refused")`)
	f, err = ReadGota(g, Missing("refused"))
	wantFrame(t, f, err, "age:number=31||45")
	_, err = FromGota(gotaOf("shop:string=a|b|Total", "sales:int=1|2|3"))
	wantError(t, err, "sums the rows above")
}

func TestAFrameGoesBackToGotaWithItsTypes(t *testing.T) {
	g := gotaOf("i:int=1|NaN", "whole:float=2|3", "f:float=1e-09|Inf", "zip:string=01|2", "country:string=NA|'=x",
		"word:string=true|false", "b:bool=NaN|NaN", "s:string=NaN|NaN", "id:int=9007199254740993|9007199254740995")
	back, err := ToGota(must(must(FromGota(g)).Sort(Asc("whole"))), newFakeSeries, newFakeGota)
	if err != nil || fmt.Sprint(back) != fmt.Sprint(g) {
		t.Errorf("got  %v, %v\nwant %v", back, err, g)
	}
	_, err = ToGota(mustNew(t, Strings("s", []string{"NaN"}), Numbers("x", []float64{math.NaN()})), newFakeSeries, newFakeGota)
	wantError(t, err, "Recode")
}

// What the first release took from gota without a doubt comes through as it did.
func TestSoundGotaFramesAreUnchanged(t *testing.T) {
	f, err := FromGota(gotaOf("f:float=1e+18|NaN|-0.5", "s:string= a|NaN|None", "t:string=TRUE|NaN|x", "n:int=-3|NaN|7"))
	wantFrame(t, f, err, "f:number=1e+18||-0.5 s:text= a||None t:text=TRUE||x n:number=-3||7")
	f, err = FromGota(fakeGota{cols: []fakeSeries{{"x", "float", nil}, {"s", "string", nil}}})
	if err != nil || f.Len() != 0 || f.cols[1].kind != Text {
		t.Errorf("with no rows: %v, %v", f, err)
	}
}
