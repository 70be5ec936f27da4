package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/files/atomicfile"
)

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("got %.20q, %v; want %q", got, err, want)
	}
}

func TestOldFileStaysWholeUntilTheEnd(t *testing.T) {
	folder := t.TempDir()
	path, full := filepath.Join(folder, "model.json"), errors.New("the disk is full")
	if err := atomicfile.Write(path, writing("old")); err != nil {
		t.Fatal(err)
	}
	err := atomicfile.Write(path, func(w io.Writer) error {
		if err := writing(strings.Repeat("new", 100_000))(w); err != nil {
			return err
		}
		holds(t, path, "old") // as a process that died here would leave it
		return full
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, full) || len(left) != 1 {
		t.Errorf("got %v, and the files %v", err, left)
	}
	holds(t, path, "old")
}

func TestErrorNamesTheFileAskedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "model.json")
	if err := atomicfile.Write(path, writing("new")); !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs Unix permissions")
	}
	folder := t.TempDir()
	target, link := filepath.Join(folder, "target"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link), atomicfile.Write(link, writing("new"))); err != nil {
		t.Fatal(err)
	}
	holds(t, target, "new")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
}

func ExampleWrite() {
	err := atomicfile.Write(os.DevNull, writing("all or nothing"))
	fmt.Println(err)
	// Output: <nil>
}
