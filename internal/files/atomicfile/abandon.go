package atomicfile

import (
	"errors"
	"os"
	"sync"
)

// pending holds the temporary files of the writes under way, by name. Each is made under
// the lock, so Abandon either finds it or prevents it.
var pending = struct {
	sync.Mutex
	files     map[string]*os.File
	abandoned bool
}{files: map[string]*os.File{}}

// Abandon makes every write under way, and every later one, fail and leave no temporary
// file. It is for a program that is about to exit without waiting for them.
func Abandon() {
	pending.Lock()
	defer pending.Unlock()
	pending.abandoned = true
	for name, f := range pending.files {
		f.Close() // Windows cannot remove an open file.
		os.Remove(name)
	}
}

func create(name string) (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	if pending.abandoned {
		return nil, errors.New("the program is exiting")
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		pending.files[name] = f
	}
	return f, err
}

func forget(name string) {
	pending.Lock()
	defer pending.Unlock()
	delete(pending.files, name)
}
