package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"unsafe"
)

// using runs f with the given variant active.
func using(v variant, f func()) {
	defer func(was variant) { active = was }(active)
	active = v
	f()
}

func eachVariant(t *testing.T, test func(t *testing.T)) {
	for _, v := range supported() {
		using(v, func() { t.Run(v.String(), test) })
	}
}

// A trial supplies a kernel's arguments and collects its results. Each argument has a page-aligned
// arena of its own, fenced by pages that fault, and lies gap entries from one end of it.
type trial struct {
	*rand.Rand
	gap     int
	atEnd   bool
	used    int
	results []func() []float64
}

const arenaSize = 1 << 20

var arenas [][]byte

// array returns n entries made by draw. They and their surroundings count as results, so stray writes show.
func array[T float64 | float32 | int32 | int8 | uint8](t *trial, n int, draw func() T) []T {
	if t.used == len(arenas) {
		arenas = append(arenas, fenced(arenaSize))
	}
	all := unsafe.Slice((*T)(unsafe.Pointer(&arenas[t.used][0])), arenaSize/unsafe.Sizeof(T(0)))
	t.used++
	const margin = 16
	around, from := all[:t.gap+n+margin], t.gap
	if t.atEnd {
		around, from = all[len(all)-len(around):], margin
	}
	for i := range around {
		around[i] = 99
	}
	x := around[from : from+n : from+n]
	for i := range x {
		x[i] = draw()
	}
	t.results = append(t.results, func() []float64 {
		wide := make([]float64, len(around))
		for i, v := range around {
			wide[i] = float64(v)
		}
		return wide
	})
	return x
}

func (t *trial) reals(n int) []float64 { return array(t, n, t.NormFloat64) }

func (t *trial) shares(n int) []float64 { return array(t, n, t.Float64) }

func (t *trial) singles(n int) []float32 {
	return array(t, n, func() float32 { return float32(t.NormFloat64()) })
}

func (t *trial) bytes(n int) []int8 {
	return array(t, n, func() int8 { return int8(t.IntN(255) - 127) })
}

func (t *trial) indices(n, below int) []int32 {
	return array(t, n, func() int32 { return int32(t.IntN(below)) })
}

// maybe returns x or nil.
func (t *trial) maybe(x []float64) []float64 {
	if t.IntN(2) == 0 {
		return nil
	}
	return x
}

func (t *trial) report(x float64) {
	t.results = append(t.results, func() []float64 { return []float64{x} })
}

// outcome runs a kernel on arguments that depend on the seed alone.
func outcome(v variant, seed, gap int, atEnd bool, run func(*trial)) (results []float64) {
	t := &trial{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), gap: gap, atEnd: atEnd}
	using(v, func() { run(t) })
	for _, r := range t.results {
		results = append(results, r()...)
	}
	return results
}

// matchesPortable compares every variant with the portable one at each length and alignment.
func matchesPortable(t *testing.T, lengths []int, run func(t *trial, n int)) {
	t.Helper()
	variants := supported()
	for _, n := range lengths {
		sized := func(t *trial) { run(t, n) }
		for place := range 9 {
			gap, atEnd := place%8, place < 8
			want := outcome(portable, 9*n+place, gap, atEnd, sized)
			for _, v := range variants[:len(variants)-1] {
				for i, got := range outcome(v, 9*n+place, gap, atEnd, sized) {
					if !(math.Abs(got-want[i]) <= 2e-15*float64(n+8)*max(1, math.Abs(want[i]))) {
						t.Fatalf("%v, length %d, place %d: result %d is %v, want %v", v, n, place, i, got, want[i])
					}
				}
			}
		}
	}
}

// upTo returns 0 to n, and then the rest.
func upTo(n int, rest ...int) (lengths []int) {
	for i := range n + 1 {
		lengths = append(lengths, i)
	}
	return append(lengths, rest...)
}

func TestChoose(t *testing.T) {
	for name, want := range map[string]variant{"": avx2, "portable": portable, "avx2": avx2, "avx512": avx2, "neon": avx2, "?": avx2} {
		if got := choose(name, []variant{avx2, portable}); got != want {
			t.Errorf("choose(%q) = %v, want %v", name, got, want)
		}
	}
}

// The generator would quietly take registers that only AVX-512 has, were a kernel to need more than 16.
func TestAVX2KeepsToItsRegisters(t *testing.T) {
	source, err := os.ReadFile("kernel_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	foreign, seen := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for text := range strings.SplitSeq(string(source), "TEXT ·") {
		if name, body, _ := strings.Cut(text, "(SB)"); strings.HasSuffix(name, "AVX2") {
			seen++
			if r := foreign.FindString(body); r != "" {
				t.Errorf("%s uses %s", name, r)
			}
		}
	}
	if seen == 0 {
		t.Error("found no AVX2 kernel")
	}
}
