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
	defer func() {
		if err == nil {
			return
		}
		os.Remove(temporary)
		if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == temporary {
			err = &fs.PathError{Op: "write", Path: path, Err: e.Err}
		}
	}()
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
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
