package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	headingKey = "heading" // of the annotation that holds a flag's section
	helpWidth  = 100       // in columns
)

// section adds flags to cmd, to be listed in its help under a heading. Flags that several
// calls put under one heading are listed together, and headings in the order of their first
// use.
func section(cmd *cobra.Command, heading string, define func(*pflag.FlagSet)) {
	set := newFlagSet()
	define(set)
	set.VisitAll(func(f *pflag.Flag) {
		f.Annotations = map[string][]string{headingKey: {heading}}
		cmd.Flags().AddFlag(f)
	})
}

// newFlagSet keeps flags in the order of their definition, which puts the common ones first.
func newFlagSet() *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	return set
}

// usage prints a subcommand's examples, and its flags by section.
func usage(cmd *cobra.Command) error {
	var headings []string
	sections := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Annotations[headingKey] == nil {
			return // Only Cobra's own --help is in no section.
		}
		heading := f.Annotations[headingKey][0]
		if sections[heading] == nil {
			headings, sections[heading] = append(headings, heading), newFlagSet()
		}
		sections[heading].AddFlag(f)
	})
	var text strings.Builder
	fmt.Fprintf(&text, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	for _, heading := range headings {
		lines := "\n" + sections[heading].FlagUsagesWrapped(helpWidth+4)
		// Close up the room that pflag leaves for one-letter flags.
		fmt.Fprintf(&text, "\n%s:%s", heading, strings.ReplaceAll(lines, "\n      ", "\n  "))
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), text.String())
	return err
}
