package riskset

import (
	"math/rand/v2"
	"testing"
)

func TestNetworkSumsEveryRange(t *testing.T) {
	const leaves = 50
	wires := newWiring(leaves)
	nodes := map[[2]int32]int32{}
	for hi, node := range wires.prefixes(0, leaves) {
		nodes[[2]int32{0, int32(hi)}] = node
		for lo := 1; lo <= hi; lo++ {
			nodes[[2]int32{int32(lo), int32(hi)}] = wires.span(int32(lo), int32(hi))
		}
	}
	net := wires.finish()

	// Each leaf is one bit, so a sum shows exactly which leaves it holds.
	for k := range leaves {
		net.leafValues()[k] = float64(int64(1) << k)
	}
	net.sumUp()
	for r, node := range nodes {
		if got, want := int64(net.value[node]), int64(1)<<r[1]-int64(1)<<r[0]; got != want {
			t.Errorf("range %v holds %b", r, got)
		}
	}

	clear(net.value)
	for _, node := range nodes {
		net.value[node]++
	}
	net.spreadDown()
	for k, got := range net.leafValues() {
		if want := float64((k + 1) * (leaves - k)); got != want {
			t.Errorf("leaf %d is in %v ranges, want %v", k, got, want)
		}
	}
}

func TestNetworkGrowsInProportionToTheRows(t *testing.T) {
	for _, n := range []int32{1000, 50_000} {
		rng, wires := rand.New(rand.NewPCG(5, 6)), newWiring(int(n))
		for range n {
			a, b := 1+rng.Int32N(n), 1+rng.Int32N(n)
			wires.span(min(a, b), max(a, b))
		}
		if perRow := float64(len(wires.gates)) / float64(n); perRow > 7 {
			t.Errorf("%d rows need %.1f nodes each", n, perRow)
		}
	}
}
