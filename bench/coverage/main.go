// Coverage measures by simulation whether tests, intervals and stability selection
// keep their stated error rates, and prints the tables of docs/inference.md and of
// prediction intervals.
//
//	go run ./bench/coverage -runs 1000
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strings"
)

func main() {
	runs := flag.Int("runs", 1000, "data sets for each row of the tables")
	seed := flag.Uint64("seed", 1, "seed of the data")
	only := flag.String("only", "", "simulate only the rows whose first cells, as printed, contain this text")
	flag.Parse()
	log.SetFlags(0)
	if *runs < 1 {
		log.Fatal("coverage: -runs must be at least 1")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	fmt.Println("| Method | Data | Size | Coverage | Any false | Power | Untested | Overdispersed |")
	fmt.Println("|---|---|--:|--:|--:|--:|--:|--:|")
	for _, s := range scenarios {
		if !strings.Contains(s.String(), *only) {
			continue
		}
		o, err := s.simulate(ctx, *seed, *runs)
		if err != nil {
			log.Fatalf("coverage: %v: %v", s, err)
		}
		fmt.Printf("| %v | %v | %v | %v | %v | %v | %v |\n",
			s, o.size, o.coverage, o.anyFalse, o.power, o.untested, o.warned)
	}

	fmt.Println("\n| Stability selection | Bound | False selections | Power |")
	fmt.Println("|---|--:|--:|--:|")
	for _, s := range selections {
		if !strings.Contains(s.name, *only) {
			continue
		}
		o, err := s.simulate(ctx, *seed, *runs)
		if err != nil {
			log.Fatalf("coverage: %s: %v", s.name, err)
		}
		fmt.Printf("| %s | %.2f | %.2f | %v |\n", s.name, o.bound, o.falseTerms, o.power)
	}

	fmt.Println("\n| Prediction interval, 90% | Data | Coverage | Lowest fifth | Highest fifth | Predicted / actual |")
	fmt.Println("|---|---|--:|--:|--:|--:|")
	for _, f := range forecasts {
		if !strings.Contains(f.String(), *only) {
			continue
		}
		o, err := f.simulate(ctx, *seed, *runs)
		if err != nil {
			log.Fatalf("coverage: %v: %v", f, err)
		}
		fmt.Printf("| %v | %v | %v | %v | %.3f |\n", f, o.all, o.lowest, o.highest, o.predicted/o.actual)
	}
}
