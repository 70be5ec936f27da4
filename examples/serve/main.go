// Serve answers HTTP requests with a saved model's prediction for one row.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"net/http"
	"time"

	"github.com/lariat-stats/lariat"
)

const usage = `Give a saved model, and post rows to /predict:

  lariat cv examples/data/diabetes.csv 'progression ~ bmi + bp' --save model.json
  go run ./examples/serve model.json &
  curl -d '{"bmi": 30, "bp": 95}' http://127.0.0.1:8080/predict`

func main() {
	address := flag.String("address", "127.0.0.1:8080", "the `host:port` to listen on")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Println(usage)
		return
	}
	res, err := lariat.Load(flag.Arg(0))
	check(err)
	handler, err := newHandler(res)
	check(err)

	server := http.Server{Addr: *address, Handler: handler, ReadTimeout: 10 * time.Second}
	log.Println("listening on", *address)
	check(server.ListenAndServe())
}

// A row is a map, so that any model can be served. A service for one model would use a struct.
type row = map[string]any

// An answer has a mean for each output, and any class.
type answer struct {
	Outputs []string  `json:"outputs"`
	Mean    []float64 `json:"mean"`
	Class   string    `json:"class,omitempty"`
}

// newHandler makes one predictor, which all the requests share.
func newHandler(res *lariat.Result) (http.Handler, error) {
	const mostBytes = 1 << 20
	predictor, err := lariat.NewPredictor[row](res, lariat.UnseenAsAverage())
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /predict", func(w http.ResponseWriter, r *http.Request) {
		var values row
		if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, mostBytes)).Decode(&values); err != nil {
			http.Error(w, "send one row as a JSON object: "+err.Error(), http.StatusBadRequest)
			return
		}
		body, err := predict(res, predictor, values)
		if err != nil {
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		if _, err := w.Write(body); err != nil {
			log.Println(err)
		}
	})
	return mux, nil
}

// predict returns the answer for one row, as JSON.
func predict(res *lariat.Result, predictor *lariat.Predictor[row], values row) (_ []byte, err error) {
	a := answer{Outputs: res.Outputs()}
	a.Mean, err = predictor.Append(nil, values, lariat.Response)
	if err == nil && res.Classes() != nil {
		a.Class, err = predictor.Class(values)
	}
	switch {
	case err != nil:
		return nil, err
	case math.IsNaN(a.Mean[0]):
		return nil, errors.New("the row lacks a value that the model needs")
	}
	return json.Marshal(a)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
