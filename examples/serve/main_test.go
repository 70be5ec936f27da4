package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestTheServiceAnswersAsPredictDoes(t *testing.T) {
	df := must(dataframe.Read("../data/tumours.csv"))
	res := must(lariat.Model{Formula: "diagnosis ~ worst_radius + worst_texture"}.Fit(context.Background(), df))
	server := httptest.NewServer(must(newHandler(res)))
	defer server.Close()
	post := func(body string) (int, string) {
		response := must(server.Client().Post(server.URL+"/predict", "application/json", strings.NewReader(body)))
		defer response.Body.Close()
		return response.StatusCode, string(must(io.ReadAll(response.Body)))
	}

	one := must(dataframe.New(dataframe.Numbers("worst_radius", []float64{19}), dataframe.Numbers("worst_texture", []float64{25})))
	want := must(json.Marshal(answer{[]string{"diagnosis"}, must(res.Predict(one)), "malignant"}))
	for _, c := range []struct {
		body   string
		status int
		want   string
	}{
		{`{"worst_radius": 19, "worst_texture": 25, "name": "A"}`, http.StatusOK, string(want)},
		{`{"worst_radius": 19, "worst_texture": null}`, http.StatusUnprocessableEntity, "lacks a value"},
		{`{"worst_radius": 19, "worst_textur": 25}`, http.StatusUnprocessableEntity, `no column "worst_texture"`},
		{`{"worst_radius": "large", "worst_texture": 25}`, http.StatusUnprocessableEntity, `"large" is not a number`},
		{`[19, 25]`, http.StatusBadRequest, "JSON object"},
	} {
		if status, got := post(c.body); status != c.status || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %d %s, want %d %s", c.body, status, got, c.status, c.want)
		}
	}
}
