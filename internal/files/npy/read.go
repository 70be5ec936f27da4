package npy

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxName is the most characters in the name of a column.
const maxName = 1024

// ReadValues reads the values that follow a header, in the file's order. It
// passes them to use in runs of at most the given length, each with the index of
// its first, and reuses their memory.
func ReadValues(r io.Reader, h Header, run int, use func(values []float64, first int64) error) error {
	size, decode := h.Type.Size, h.Type.decoder()
	values := make([]float64, min(int64(run), h.Count()))
	raw := make([]byte, len(values)*size)
	for first := int64(0); first < h.Count(); first += int64(len(values)) {
		values = values[:min(int64(len(values)), h.Count()-first)]
		raw = raw[:len(values)*size]
		if err := fill(r, raw); err != nil {
			return err
		}
		if h.Type.BigEndian {
			swap(raw, size)
		}
		for k := range values {
			var exact bool
			values[k], exact = decode(raw[k*size:])
			if !exact {
				i, j := h.Place(first + int64(k))
				return fmt.Errorf("row %d, column %d has more digits than a float64 holds; "+
					"to round it, save x.astype(float)", i+1, j+1)
			}
		}
		if err := use(values, first); err != nil {
			return err
		}
	}
	return nil
}

// ReadNames reads what follows the values of a matrix. A second array, if it is
// of strings, names the columns; otherwise there are no names. Each string is
// UTF-32, padded with zeros to the length of the longest.
func ReadNames(rest io.Reader, columns int) ([]string, error) {
	r := bufio.NewReader(rest)
	switch start, err := r.Peek(len(Magic)); {
	case err != nil && err != io.EOF:
		return nil, err
	case len(start) == 0:
		return nil, nil
	case !strings.HasPrefix(Magic, string(start)):
		return nil, errors.New("the file is longer than its header says; write it again")
	}
	h, err := readHeader(r)
	switch {
	case err != nil:
		return nil, fmt.Errorf("after the matrix: %w", err)
	case h.Type.Kind != 'U':
		return nil, nil
	case h.Count() != int64(columns):
		return nil, fmt.Errorf("%d names follow a matrix of %d columns; save one for each column", h.Count(), columns)
	case h.Type.Size == 0 || h.Type.Size > maxName*runeSize:
		return nil, fmt.Errorf("the columns' names have %d characters; give from 1 to %d",
			h.Type.Size/runeSize, maxName)
	}
	var names []string
	raw, runes := make([]byte, h.Type.Size), make([]rune, h.Type.Size/runeSize)
	for range columns {
		if err := fill(r, raw); err != nil {
			return nil, fmt.Errorf("in the columns' names: %w", err)
		}
		if h.Type.BigEndian {
			swap(raw, runeSize)
		}
		binary.Decode(raw, binary.LittleEndian, runes) // It fails only if raw is too short.
		names = append(names, strings.TrimRight(string(runes), "\x00"))
	}
	return slices.Clip(names), nil
}
