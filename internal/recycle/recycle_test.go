package recycle

import (
	"fmt"
	"slices"
	"testing"
)

func Example() {
	shelf := Open()
	defer shelf.Close()
	fmt.Println(shelf.Vector(3))
	// Output: [0 0 0]
}

func TestVectorsAreZeroAndApart(t *testing.T) {
	for _, lengths := range [][]int{{short, 3 * short, short}, {3*short - 1, short, 9 * short, short, short}} {
		shelf := Open()
		var lent [][]float64
		for i, n := range lengths {
			v := shelf.Vector(n)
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
		shelf.Close()
	}
}

func TestAVectorIsLentAgain(t *testing.T) {
	var shelf Shelf
	first := shelf.Vector(short + 1)
	shelf.lent = 0 // as Close does, without a pool that may drop it
	if again := shelf.Vector(short); &again[0] != &first[0] {
		t.Error("a new vector was made")
	}
}
