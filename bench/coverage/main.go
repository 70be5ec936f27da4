// Coverage measures by simulation how often the debiased lasso's 95% intervals
// hold the true coefficients, and prints the table of docs/inference.md.
//
//	go run ./bench/coverage -runs 100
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
	runs := flag.Int("runs", 100, "data sets for each row of the table")
	seed := flag.Uint64("seed", 1, "seed of the data")
	only := flag.String("only", "", "simulate only the rows whose first cells, as printed, contain this text")
	flag.Parse()
	log.SetFlags(0)
	if *runs < 1 {
		log.Fatal("coverage: -runs must be at least 1")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	fmt.Println("| Family | Design | Size | All | Signals | Nulls | Width | Holm: power | Holm: any false | BH: share false |")
	fmt.Println("|---|---|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, s := range scenarios() {
		if !strings.Contains(s.String(), *only) {
			continue
		}
		o, err := s.simulate(ctx, *seed, *runs)
		if err != nil {
			log.Fatalf("coverage: %v: %v", s, err)
		}
		fmt.Printf("| %v | %.1f%% | %.1f%% | %.1f%% | %.2f | %.0f%% | %.0f%% | %.0f%% |\n",
			s, 100*o.all, 100*o.signals, 100*o.nulls, o.width, 100*o.power, 100*o.anyFalse, 100*o.shareFalse)
	}
}
