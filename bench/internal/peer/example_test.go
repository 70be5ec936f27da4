package peer_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// This times glmnet, if it is installed, on its own grid.
func Example() {
	ctx := context.Background()
	data, err := workload.Main()[0].Generate(ctx)
	if err != nil {
		log.Fatal(err)
	}
	files := peer.NewFiles(data)
	defer files.Remove()
	if glmnet := peer.All()[0]; glmnet.Find(ctx) {
		answer, err := glmnet.Run(ctx, files, nil, peer.Timing{Repeats: 3})
		if err != nil {
			log.Print(err)
			return
		}
		fmt.Println(len(answer.Lambda), "values of λ in", answer.Seconds, "s")
	}
}
