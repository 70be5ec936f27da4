// Package checkout inspects the project itself, for the checks of its documents,
// its recorded interface and its portability. It needs the go command.
package checkout

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Module is the path of the project's module.
const Module = "github.com/lariat-stats/lariat"

// Root returns the folder of the module that holds the working directory.
func Root() (string, error) {
	goMod, err := run("", nil, "go", "env", "GOMOD")
	return filepath.Dir(strings.TrimSpace(goMod)), err
}

// PublicPackages returns the import paths of the packages under root that
// another module can import.
func PublicPackages(root string) ([]string, error) {
	const libraries = `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`
	list, err := run(root, nil, "go", "list", "-find", "-f", libraries, "./...")
	return slices.DeleteFunc(strings.Fields(list), func(path string) bool {
		return strings.Contains(path+"/", "/internal/")
	}), err
}

// run returns what a program prints, given some more environment variables.
func run(dir string, env []string, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", filepath.Base(program), strings.Join(args, " "), err, &stderr)
	}
	return string(out), nil
}
