package convert

import (
	"bufio"
	"bytes"
	"os"
	"testing"
)

// The shapes cover no spool, bands of several columns, and columns longer than the buffer.
func TestTransposerOnEverySmallShape(t *testing.T) {
	const size = 2
	dir := t.TempDir()
	for _, budget := range []int{1, 14, 40} {
		for p := 1; p <= 7; p++ {
			for n := 1; n <= 25; n++ {
				tr := newTransposer(dir, p, size, budget)
				var want []byte
				for k := range n * p {
					want = append(want, byte(k%n), byte(k/n))
				}
				for i := range n {
					for j := range p {
						copy(tr.space(j), []byte{byte(i), byte(j)})
					}
					if err := tr.advance(1); err != nil {
						t.Fatal(err)
					}
				}
				var got bytes.Buffer
				err := tr.writeColumns(t.Context(), bufio.NewWriter(&got))
				if err != nil || !bytes.Equal(got.Bytes(), want) {
					t.Fatalf("%d by %d in %d bytes: got %v, error %v", n, p, budget, got.Bytes(), err)
				}
				tr.close()
			}
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}
