// Package atomicfile replaces files all at once.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path the contents that write produces. If that fails or the
// process dies, the file is as it was. A file that exists keeps its permissions,
// a symbolic link is followed, and a device or pipe is written to directly.
//
// The contents go to a temporary file, which is synced and then renamed. It lies
// beside the target, since a rename is atomic only within one file system.
// Errors name the path that the caller gave, never the temporary one.
func Write(path string, write func(io.Writer) error) (err error) {
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(buffered(f, write), f.Close())
	}
	target, linkErr := filepath.EvalSymlinks(path)
	if linkErr != nil {
		target = path
	}
	temporary := filepath.Join(filepath.Dir(target), ".lariat-"+rand.Text()+".tmp")
	defer forget(temporary)
	defer func() {
		if err == nil {
			return
		}
		os.Remove(temporary)
		if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == temporary {
			err = &fs.PathError{Op: "write", Path: path, Err: e.Err}
		}
	}()
	f, err := create(temporary)
	if err != nil {
		return err
	}
	if statErr == nil {
		_ = f.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	if err := cmp.Or(buffered(f, write), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, target)
}

func buffered(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriter(f)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}
