package docscheck

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

func TestFlagsExist(t *testing.T) {
	program, err := checkout.Build(root, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	commands, err := program.Commands()
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range readPages(t) {
		report(t, p.unknownFlags(commands))
	}
}

func TestUnknownFlagsAreFound(t *testing.T) {
	commands := map[string]checkout.Flags{"lariat": {}, "lariat fit": {"--lower": true}, "lariat cv": {"--folds": true}}
	p := parsePage("docs/page.md", "`lariat fit --lower=-1`, `lariat COMMAND --folds`, `--folds K`, `--flods K`, `lariat tif`\n"+
		fence("sh", "lariat fit a.csv 'y ~ a | b --c' \\\n  --folds 3 | sort --key 2 # --d\ngo run ./cmd/lariat cv --lower 0"))
	expect(t, p.unknownFlags(commands), "1: lariat has no flag --flods", "1: lariat has no command tif",
		"3: lariat fit has no flag --folds", "5: lariat cv has no flag --lower")
}

var (
	quoted     = regexp.MustCompile(`'[^']*'|"[^"]*"`)
	invocation = regexp.MustCompile(`(?:^|[|;&$]|go run \S*/|^\./) *lariat +([^|;&#]*)`)
	subcommand = regexp.MustCompile(`^[a-z]+$`)
	flagName   = regexp.MustCompile(`^--?[a-z][\w-]*`)
)

// commandLines returns the lines of shell blocks, and the spans of code in prose.
// In the manual, a span that starts with a flag is taken for one of lariat's.
func (p page) commandLines() (lines []line) {
	for _, l := range p.prose {
		for _, span := range codeSpan.FindAllString(l.text, -1) {
			span = strings.Trim(span, "`")
			if strings.HasPrefix(span, "--") && strings.HasPrefix(p.name, "docs/") {
				span = "lariat COMMAND " + span
			}
			lines = append(lines, line{l.number, span})
		}
	}
	for _, b := range p.blocks {
		continued := false
		for i, text := range strings.Split(b.text, "\n") {
			if !slices.Contains([]string{"sh", "bash", "console"}, b.language) && !continued && !strings.HasPrefix(text, "$ ") {
				continue
			}
			if !continued {
				lines = append(lines, line{number: b.first + i})
			}
			text, continued = strings.CutSuffix(text, `\`)
			lines[len(lines)-1].text += text
		}
	}
	return lines
}

func (p page) unknownFlags(commands map[string]checkout.Flags) (faults []string) {
	for _, l := range p.commandLines() {
		for _, match := range invocation.FindAllStringSubmatch(quoted.ReplaceAllString(l.text, "TEXT"), -1) {
			for _, fault := range misuse(commands, strings.Fields(match[1])) {
				faults = append(faults, fmt.Sprintf("%s:%d: %s", p.name, l.number, fault))
			}
		}
	}
	return faults
}

// misuse lists what is wrong with the words that follow "lariat".
func misuse(commands map[string]checkout.Flags, words []string) (faults []string) {
	name := "lariat"
	for len(words) > 0 && commands[name+" "+words[0]] != nil {
		name, words = name+" "+words[0], words[1:]
	}
	if name == "lariat" && len(words) > 0 && words[0] != "help" && subcommand.MatchString(words[0]) {
		return []string{"lariat has no command " + words[0]}
	}
	// Where a placeholder stands for a subcommand, a flag of any will do.
	known := checkout.Flags{}
	for other, flags := range commands {
		if strings.HasPrefix(other+" ", name+" ") {
			maps.Copy(known, flags)
		}
	}
	for _, word := range words {
		flag := flagName.FindString(word)
		if _, ok := known[flag]; flag != "" && !ok {
			faults = append(faults, name+" has no flag "+flag)
		}
	}
	return faults
}
