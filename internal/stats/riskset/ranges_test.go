package riskset

import (
	"math/rand/v2"
	"testing"
)

func TestNetworkSumsEveryRange(t *testing.T) {
	const leaves = 50
	ranges := newBuilder(leaves)
	nodes := map[[2]int32]int32{}
	for hi := range leaves + 1 {
		for lo := 1; lo <= hi; lo++ {
			nodes[[2]int32{int32(lo), int32(hi)}] = ranges.span(int32(lo), int32(hi))
		}
	}
	value := make([]float64, ranges.nodes())

	// Each leaf is one bit, so a sum shows exactly which leaves it holds.
	for k := range leaves {
		ranges.leavesOf(value)[k] = float64(int64(1) << k)
	}
	ranges.sumUp(value)
	for r, node := range nodes {
		if got, want := int64(value[node]), int64(1)<<r[1]-int64(1)<<r[0]; got != want {
			t.Errorf("range %v holds %b", r, got)
		}
	}

	clear(value)
	for _, node := range nodes {
		value[node]++
	}
	ranges.spreadDown(value)
	for k, got := range ranges.leavesOf(value) {
		if want := float64(k * (leaves - k)); got != want {
			t.Errorf("leaf %d is in %v ranges, want %v", k, got, want)
		}
	}
}

func TestNetworkGrowsInProportionToTheRows(t *testing.T) {
	for _, n := range []int32{1000, 50_000} {
		rng, ranges := rand.New(rand.NewPCG(5, 6)), newBuilder(int(n))
		for range n {
			a, b := 1+rng.Int32N(n), 1+rng.Int32N(n)
			ranges.span(min(a, b), max(a, b))
		}
		if perRow := float64(len(ranges.operands)) / float64(n); perRow > 7 {
			t.Errorf("%d rows need %.1f nodes each", n, perRow)
		}
	}
}
