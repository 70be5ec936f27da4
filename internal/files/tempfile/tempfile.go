// Package tempfile makes temporary files that do not outlive their use.
package tempfile

import "os"

// A File is a temporary file, which is gone once it is discarded.
type File struct {
	*os.File
	unlinked bool
}

// Create is [os.CreateTemp], but removes the name at once where the system allows
// that of an open file. Then not even a killed process leaves the file behind.
func Create(dir, pattern string) (*File, error) {
	f, err := os.CreateTemp(dir, pattern)
	if err != nil {
		return nil, err
	}
	return &File{File: f, unlinked: os.Remove(f.Name()) == nil}, nil
}

// Discard closes and removes the file. Its contents are of no more use, so a
// failure is not reported.
func (f *File) Discard() {
	f.Close()
	if !f.unlinked {
		os.Remove(f.Name())
	}
}
