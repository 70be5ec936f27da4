package checkout

import (
	"fmt"
	"log"
	"maps"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func ExampleLoad() {
	packages, err := Load(".", "windows/arm64", "unicode/utf8")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(packages["unicode/utf8"].Scope().Lookup("RuneLen"))
	// Output: func unicode/utf8.RuneLen(r rune) int
}

func TestLoadFindsAFaultOfOneTarget(t *testing.T) {
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":     {Data: []byte("module m\n")},
		"m.go":       {Data: []byte("package m\nfunc F() { onlyOnLinux() }\n")},
		"m_linux.go": {Data: []byte("package m\nfunc onlyOnLinux() {}\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Load(dir, "linux/arm64", "."); err != nil {
		t.Error(err)
	}
	if _, err := Load(dir, "darwin/arm64", "."); err == nil || !strings.Contains(err.Error(), "onlyOnLinux") {
		t.Errorf("got %v, want an error that names the missing function", err)
	}
}

func TestFlagsInHelp(t *testing.T) {
	got := flagsIn(`Examples:
  lariat fit --example
Output:
  -o, --output FILE   write here, unless there is
                      --wrapped text
  --json              print JSON
`)
	want := Flags{"-o": true, "--output": true, "--json": false, "-h": false, "--help": false}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
