package recycle

import (
	"fmt"
	"slices"
	"testing"
)

func Example() {
	arena := Open()
	defer arena.Close()
	fmt.Println(arena.Vector(3))
	// Output: [0 0 0]
}

func TestVectorsAreZeroAndApart(t *testing.T) {
	for _, lengths := range [][]int{{short, 3 * short, short}, {3*short - 1, short, 9 * short, short, short}} {
		arena := Open()
		var lent [][]float64
		for i, n := range lengths {
			v := arena.Vector(n)
			if !slices.Equal(v, make([]float64, n)) {
				t.Fatalf("vector %d of %v is not all zeros", i, lengths)
			}
			v[0], v[n-1], lent = float64(i+1), 1, append(lent, v)
		}
		for i, v := range lent {
			if v[0] != float64(i+1) {
				t.Errorf("vector %d of %v was lent twice", i, lengths)
			}
		}
		arena.Close()
	}
}

func TestAVectorIsLentAgain(t *testing.T) {
	var arena Arena
	first := arena.Vector(short + 1)
	arena.lent = 0 // as Close does, without a pool that may drop it
	if again := arena.Vector(short); &again[0] != &first[0] {
		t.Error("a new vector was made")
	}
}
