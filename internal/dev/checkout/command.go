package checkout

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A Program is a build of the lariat command.
type Program struct{ root, path string }

// Build compiles the command of the checkout at root into dir.
func Build(root, dir string) (Program, error) {
	p := Program{root, filepath.Join(dir, "lariat.exe")} // Windows needs the ending
	// Opening the sources tells go test that a cached result depends on them.
	if _, err := os.ReadDir(filepath.Join(root, "cmd", "lariat")); err != nil {
		return p, err
	}
	_, err := run(root, nil, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", p.path, "./cmd/lariat")
	return p, err
}

// Run runs the command at the root of the checkout, and returns its standard output.
func (p Program) Run(args ...string) (string, error) { return run(p.root, nil, p.path, args...) }

// Flags says of each flag, such as "--save" or "-o", whether it takes a value.
type Flags map[string]bool

// Commands returns the flags that each command's help lists, under names such
// as "lariat" and "lariat plot cv".
func (p Program) Commands() (map[string]Flags, error) {
	commands := map[string]Flags{}
	for queue := [][]string{nil}; len(queue) > 0; queue = queue[1:] {
		words := queue[0]
		help, err := p.Run(slices.Concat(words, []string{"--help"})...)
		if err != nil {
			return nil, err
		}
		commands[strings.TrimSpace("lariat "+strings.Join(words, " "))] = flagsIn(help)
		// Shell completion lists subcommands in one form, however the help does.
		completions, err := p.Run(slices.Concat([]string{"__complete"}, words, []string{""})...)
		if err != nil {
			return nil, err
		}
		for _, match := range subcommandLine.FindAllStringSubmatch(completions, -1) {
			if match[1] != "help" {
				queue = append(queue, slices.Concat(words, match[1:]))
			}
		}
	}
	return commands, nil
}

var (
	subcommandLine = regexp.MustCompile(`(?m)^([a-z][a-z-]*)\t`)
	flagLine       = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)( \S)?`)
)

// flagsIn reads lines of help such as "-o, --output string". A word after a
// single space is the flag's value, and the description starts after several.
func flagsIn(help string) Flags {
	flags := Flags{"--help": false, "-h": false}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, takesValue := match[1], match[2], match[3] != ""
		flags[long] = takesValue
		if short != "" {
			flags[short] = takesValue
		}
	}
	return flags
}
