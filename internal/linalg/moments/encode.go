package moments

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// The encoding is a header, the means, the triangle row by row, and a CRC-32 of
// all that. Numbers are little-endian.
type header struct {
	Magic            [6]byte
	Version          uint16
	Columns, Outputs uint32
	Rows             int64
	Weight           float64
}

const version = 1

var magic = [6]byte{'l', 'a', 'r', 'm', 'o', 'm'}

// Encode returns m in the form that [Decode] reads.
func (m *Moments) Encode() []byte {
	h := header{magic, version, uint32(m.columns), uint32(m.outputs), m.rows, m.weight}
	q := len(m.mean)
	data := make([]byte, 0, binary.Size(h)+8*(q+q*(q+1)/2)+crc32.Size)
	// Appending fails only for a type of no fixed size.
	data, _ = binary.Append(data, binary.LittleEndian, h)
	data, _ = binary.Append(data, binary.LittleEndian, m.mean)
	for i := range q {
		data, _ = binary.Append(data, binary.LittleEndian, m.lower(i))
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// Decode returns the moments that data encode. It allocates at most about twice
// their length.
func Decode(data []byte) (*Moments, error) {
	var h header
	used, err := binary.Decode(data, binary.LittleEndian, &h)
	switch {
	case !bytes.HasPrefix(data, magic[:]):
		return nil, errors.New("these are not encoded moments")
	case err == nil && h.Version != version:
		return nil, fmt.Errorf("the moments are in version %d of the format, not %d; "+
			"read them with the release that wrote them", h.Version, version)
	}
	end, q := len(data)-crc32.Size, float64(h.Columns)+float64(h.Outputs)
	whole := err == nil && float64(end-used) == 8*(q+q*(q+1)/2)
	if !whole || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errors.New("the moments are damaged or cut short; compute them again")
	}
	m := New(int(h.Columns), int(h.Outputs))
	m.rows, m.weight = h.Rows, h.Weight
	read := func(dst []float64) {
		n, _ := binary.Decode(data[used:], binary.LittleEndian, dst) // The length was checked.
		used += n
	}
	read(m.mean)
	for i := range m.mean {
		read(m.lower(i))
	}
	if !m.possible() {
		return nil, errors.New("the moments are those of no possible rows; compute them again")
	}
	return m, nil
}

// possible reports whether the counts agree, every value is finite, and no
// variance or correlation is out of range by more than rounding could make it.
func (m *Moments) possible() bool {
	if m.rows < 0 || m.weight < 0 || !numeric.Finite(m.weight) || (m.rows == 0) != (m.weight == 0) {
		return false
	}
	norm := make([]float64, len(m.mean))
	for i, mean := range m.mean {
		row := m.lower(i)
		// A variance of zero comes out as a trace of the squared mean, of either sign.
		trace := 1e-12 * mean
		norm[i] = math.Sqrt(row[i] + m.weight*trace*trace + 1e-300)
		if !numeric.Finite(mean) || !numeric.Finite(row[i]) || math.IsNaN(norm[i]) {
			return false
		}
		for j, product := range row[:i] {
			if !numeric.Finite(product) || math.Abs(product) > 1.001*norm[i]*norm[j] {
				return false
			}
		}
	}
	return true
}
