// Glasso recovers the map of a river system from simulated readings of its gauges.
// Gauges on one river are all correlated; the graphical lasso finds those that are neighbours.
package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

// Each gauge reads part of the flow at the one upstream, plus its own rain.
var (
	gauges   = []string{"spring", "mill", "bridge", "weir", "canal", "harbour", "tarn", "falls", "ford"}
	upstream = map[string]string{
		"mill": "spring", "bridge": "mill", "weir": "bridge", "canal": "bridge", "harbour": "weir",
		"falls": "tarn", "ford": "falls",
	}
)

func readings(days int) *mat.Dense {
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(days, len(gauges), nil)
	for day := range days {
		flow := x.RawRowView(day)
		for j, name := range gauges {
			flow[j] = 10 + rng.NormFloat64()
			if source, ok := upstream[name]; ok {
				flow[j] += 0.5 * flow[slices.Index(gauges, source)]
			}
		}
	}
	return x
}

func main() {
	prob := glasso.Problem{X: readings(365), Names: gauges}
	res, err := glasso.CV(context.Background(), prob, glasso.CVOptions{})
	if err != nil {
		log.Fatal(err)
	}
	_, best, err := res.Path.EBIC(0.5)
	if err != nil {
		log.Fatal(err)
	}
	show("Cross-validation", res.Path.Solutions[res.OneSE])
	show("Extended BIC", res.Path.Solutions[best])
}

func show(method string, s glasso.Solution) {
	fmt.Printf("%s: λ = %.3f, %d edges for %d reaches of river\n", method, s.Lambda, s.NumEdges(), len(upstream))
	for _, e := range s.Edges() {
		note := ""
		if upstream[e.To] != e.From {
			note = "  not neighbours"
		}
		fmt.Printf("  %-7s %-8s %6.3f%s\n", e.From, e.To, e.PartialCorrelation, note)
	}
}
