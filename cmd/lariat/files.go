package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
)

// These are the flags, of any command, that name a file.
var (
	inputFlags  = []string{"data", "font", "matrix"}
	outputFlags = []string{"save", "out-of-fold", "output", "report"}
)

const holdsData = "holds the data"

// checkFiles finds out before any work whether each output has somewhere to go, and is
// neither an input nor another output. Every argument counts as an input: a formula names
// no file, and package convert checks its own OUTPUT.
func checkFiles(cmd *cobra.Command, args []string) error {
	taken := map[*place]string{} // with the reason why nothing else may be written there
	for _, name := range inputFlags {
		taken[locate(flagText(cmd, name))] = holdsData
	}
	for _, arg := range args {
		taken[locate(arg)] = holdsData
		if arg == "-" {
			taken[placeOf(cmd.InOrStdin())] = holdsData
		}
		if flagText(cmd, "stream") == "true" {
			matches, _ := filepath.Glob(arg) // A bad pattern is reported when it is read.
			for _, path := range matches {
				taken[locate(path)] = holdsData
			}
		}
	}
	// With --output, nothing goes to standard output.
	if flagText(cmd, "output") == "" {
		stdout := placeOf(cmd.OutOrStdout())
		if reason := stdout.conflict(taken); reason != "" {
			return misuse("standard output goes to a file that %s; redirect it to another", reason)
		}
		taken[stdout] = "is the same file as standard output"
	}
	for _, name := range outputFlags {
		path := flagText(cmd, name)
		if err := checkDestination(path); err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
		output := locate(path)
		if reason := output.conflict(taken); reason != "" {
			return misuse("--%s: %s %s; name another file", name, path, reason)
		}
		taken[output] = "is the same file as that of --" + name
	}
	return nil
}

// flagText returns a flag's value, or nothing if cmd has no such flag.
func flagText(cmd *cobra.Command, name string) string {
	if flag := cmd.Flag(name); flag != nil {
		return flag.Value.String()
	}
	return ""
}

// checkDestination refuses a path at which no file could be made.
func checkDestination(path string) error {
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; name a file", path)
	}
	return nil
}

// A place identifies a regular file, however its path is spelled. Devices and pipes have
// the nil place, which equals no other, since a write to them replaces nothing.
type place struct {
	info fs.FileInfo // of the file or, until that exists, of its folder
	name string      // within that folder, until the file exists
}

// locate follows links even to a file that does not exist, since another output may make
// it. Paths are never cleaned, because link/.. need not be the folder that holds the link.
func locate(path string) *place {
	if info, err := os.Stat(path); err == nil || path == "" {
		return regular(info, err)
	}
	const mostLinks = 40 // ends a cycle
	folder, name := filepath.Split(path)
	for range mostLinks {
		target, err := os.Readlink(folder + name)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = folder + target
		}
		folder, name = filepath.Split(target)
	}
	info, err := os.Stat(folder + ".")
	if err != nil {
		return nil
	}
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		name = strings.ToLower(name) // Their usual file systems ignore case.
	}
	return &place{info, name}
}

// placeOf returns the file to which a standard stream was redirected.
func placeOf(stream any) *place {
	if f, ok := stream.(*os.File); ok {
		return regular(f.Stat())
	}
	return nil
}

func regular(info fs.FileInfo, err error) *place {
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return &place{info: info}
}

// conflict returns the reason why p is already taken, or nothing.
func (p *place) conflict(taken map[*place]string) string {
	for q, reason := range taken {
		if p != nil && q != nil && p.name == q.name && os.SameFile(p.info, q.info) {
			return reason
		}
	}
	return ""
}
