package oracle_test

import (
	"go/build"
	"strings"
	"testing"
)

func TestSharesNoCodeWithTheProduct(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pkg.Imports {
		if strings.Contains(path, "lariat") {
			t.Errorf("imports %s", path)
		}
	}
}
