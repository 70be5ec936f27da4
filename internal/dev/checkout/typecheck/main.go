// Typecheck checks the packages under the working directory for other systems,
// in a fraction of the time that compiling for them takes.
//
//	go run ./internal/dev/checkout/typecheck darwin/arm64 windows/amd64
package main

import (
	"log"
	"os"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

func main() {
	log.SetFlags(0)
	for _, target := range os.Args[1:] {
		if _, err := checkout.Load(".", target, "./..."); err != nil {
			log.Fatalf("%s: %v", target, err)
		}
	}
}
