// Package mmap maps files into memory for reading, and survives their being
// closed or cut short while in use.
package mmap

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync"
	"unsafe"
)

// ErrChanged reports a file that no longer holds what was mapped.
var ErrChanged = errors.New("the file was cut short, rewritten or made unreadable while open; " +
	"open it again once it is complete")

// A Mapping is the contents of a file. It is safe for concurrent use. Touching
// memory that is no longer mapped would end the program, so it counts its
// readers, and the last to leave a closed mapping unmaps it.
type Mapping struct {
	file   *os.File
	opened os.FileInfo
	data   []byte

	mu      sync.Mutex
	readers int
	closed  bool
}

// Map maps the whole of a file that is not empty, as info describes it. If it
// succeeds, closing the file falls to the mapping.
func Map(file *os.File, info os.FileInfo) (*Mapping, error) {
	if info.Size() > math.MaxInt {
		return nil, errors.New("the file is too large for a 32-bit program")
	}
	data, err := mapFile(file, int(info.Size()))
	if err != nil {
		return nil, fmt.Errorf("the file cannot be mapped into memory: %w", err)
	}
	return &Mapping{file: file, opened: info, data: data}, nil
}

// Bytes returns the contents, which may be touched only within [Mapping.Read].
func (m *Mapping) Bytes() []byte { return m.data }

// Read runs do with the contents held in place. If do meets a page that the file
// no longer has, Read returns [ErrChanged]. Goroutines that do starts must turn
// faults into panics and raise them again in do, as package parallel does.
func (m *Mapping) Read(do func()) (err error) {
	if !m.enter() {
		return os.ErrClosed
	}
	defer func() { err = errors.Join(err, m.leave()) }()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if failure := recover(); m.owns(failure) {
			err = ErrChanged
		} else if failure != nil {
			panic(failure)
		}
	}()
	do()
	return nil
}

// owns reports whether a panic is a fault within the mapping. The difference is
// unsigned, so an address below the mapping fails the test too.
func (m *Mapping) owns(failure any) bool {
	fault, ok := failure.(interface{ Addr() uintptr })
	return ok && fault.Addr()-uintptr(unsafe.Pointer(&m.data[0])) < uintptr(len(m.data))
}

// Check returns [ErrChanged] if the file has been written to. Faults alone
// would miss a rewritten file, and a cut within the last page, which reads as zeros.
func (m *Mapping) Check() error {
	now, err := m.file.Stat()
	if err == nil && (now.Size() != m.opened.Size() || !now.ModTime().Equal(m.opened.ModTime())) {
		return ErrChanged
	}
	return err
}

// Close releases the file, at once or when the last running Read returns.
func (m *Mapping) Close() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.closed {
		return nil
	}
	m.closed = true
	return m.releaseIfIdle()
}

// enter counts a reader, unless the mapping is closed.
func (m *Mapping) enter() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.closed {
		m.readers++
	}
	return !m.closed
}

// leave ends what enter began.
func (m *Mapping) leave() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.readers--
	return m.releaseIfIdle()
}

// releaseIfIdle unmaps a closed mapping that has no readers. None can enter
// after that, so it happens once. The caller holds m.mu.
func (m *Mapping) releaseIfIdle() error {
	if !m.closed || m.readers > 0 {
		return nil
	}
	return errors.Join(unmap(m.data), m.file.Close())
}
