package dataframe

import (
	"fmt"
	"strings"
	"testing"
)

func TestJSONLines(t *testing.T) {
	const file = `{"a":1.234,"b":"x","c":true}` + "\r\n\n" + `{ "c" : null, "b":"\u00e9\n!", "a":NaN, "d":"2024-01-02" }`
	const want = "a:number=1.234| b:text=x|é\n! c:bool=true| d:time=|2024-01-02"
	var sparse strings.Builder
	for i := range 6000 {
		fmt.Fprintf(&sparse, "{\"k%d\":1}\n", i)
	}
	runCases(t, []fileCase{
		{name: "plain", file: file, want: want},
		{name: "gzip and BOM", file: gzipped("\ufeff" + file), want: want},
		{name: "numbers have no locale", file: `{"a":1.234,"b":"1,5"}`, want: "a:number=1.234 b:number=1.5"},
		{name: "nested", file: `{"p":{"q":1,"r":{"s":-Infinity}},"t":[1, "]"]}`, want: `p.q:number=1 p.r.s:number=-Inf t:text=[1, "]"]`},
		{name: "stray word", file: "{\"a\":1}\n\n{\"a\":\"x\"}\n{\"a\":2}", fails: says("row 2 (line 3)", `"x"`)},
		{name: "cut short", file: "{\"a\":1}\n{\"a\":", fails: says("line 2", "ends before a value")},
		{name: "last comma", file: `{"a":1,}`, fails: says("a key in quotes")},
		{name: "two objects", file: `{"a":1}{"a":2}`, fails: says("end of the line")},
		{name: "repeated key", file: `{"a":1,"a":2}`, fails: says("twice")},
		{name: "comment", file: "// note\n{\"a\":1}", fails: says("line 1", "// note")},
		{name: "array", file: "[\n {\"a\":1}\n]", fails: says("one JSON array")},
		{name: "deep", file: strings.Repeat(`{"a":`, 33) + "1" + strings.Repeat("}", 33), fails: says("32 levels")},
		{name: "a key a line", file: sparse.String(), fails: says("6000 different keys")},
	})
}
