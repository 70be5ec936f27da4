package lariat

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// This file is the saved format, which docs/model-format.md describes. Its types
// embed none from elsewhere, so that no change in memory can alter the format. A
// new optional key keeps the version, since readers pass over keys that they do
// not know. Anything that a reader must understand raises it.
const (
	formatName    = "lariat-model"
	formatVersion = 1
)

type fileHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type modelFile struct {
	fileHeader
	Family      fileFamily      `json:"family"`
	Penalty     string          `json:"penalty"`
	Settings    []string        `json:"settings,omitempty"`
	Weights     string          `json:"weights,omitempty"`
	Response    fileResponse    `json:"response"`
	Rows        fileRows        `json:"rows"`
	Warnings    []string        `json:"warnings,omitempty"`
	Schema      json.RawMessage `json:"schema"`
	MatrixNames []string        `json:"matrix_names,omitempty"`
	Chosen      fileChosen      `json:"chosen"`
	Path        filePath        `json:"path"`
	CV          *fileCV         `json:"cv,omitempty"`
	Nested      *fileNested     `json:"nested,omitempty"`
	Criterion   *fileCriterion  `json:"criterion,omitempty"`
	Baselines   []fileBaseline  `json:"baselines,omitempty"`
	Table       *fileTable      `json:"inference,omitempty"`
}

type fileFamily struct {
	Name   string `json:"name"`
	Custom bool   `json:"custom,omitempty"`
}

type fileResponse struct {
	Columns  []string `json:"columns"`
	Classes  []string `json:"classes,omitempty"`
	Labelled bool     `json:"labelled,omitempty"`
}

type fileRows struct {
	Used       int `json:"used"`
	Dropped    int `json:"dropped"`
	Weightless int `json:"weightless"`
	Imputed    int `json:"imputed_values"`
	Events     int `json:"events"`
}

type fileChosen struct {
	Rule     string       `json:"rule"`
	Gamma    extended     `json:"gamma"`
	Solution fileSolution `json:"solution"`
}

type filePath struct {
	LambdaMax    extended       `json:"lambda_max"`
	NullDeviance extended       `json:"null_deviance"`
	Stop         string         `json:"stop"`
	Warnings     []string       `json:"warnings,omitempty"`
	Scale        []extended     `json:"scale"`
	Solutions    []fileSolution `json:"solutions"`
}

// fileStops spells each glmpath.Stop.
var fileStops = []string{"complete", "saturated", "flat", "too_large", "cancelled"}

type fileSolution struct {
	Lambda     extended      `json:"lambda"`
	Intercept  []extended    `json:"intercept"`
	Support    []int         `json:"support"`
	Slopes     [][]extended  `json:"slopes"`
	Deviance   extended      `json:"deviance"`
	Explained  extended      `json:"explained"`
	KKT        extended      `json:"kkt"`
	Gap        extended      `json:"gap"`
	Converged  bool          `json:"converged"`
	Kept       int           `json:"kept"`
	Violations int           `json:"violations"`
	Passes     extended      `json:"passes"`
	Relaxed    *fileSolution `json:"relaxed,omitempty"`
}

type fileCV struct {
	Measure  fileMeasure `json:"measure"`
	Design   string      `json:"design"`
	Folds    int         `json:"folds"`
	Min      filePlace   `json:"min"`
	OneSE    filePlace   `json:"1se"`
	Curves   []fileCurve `json:"curves"`
	Warnings []string    `json:"warnings,omitempty"`
}

type fileMeasure struct {
	Name     string `json:"name"`
	Maximize bool   `json:"maximize"`
	Custom   bool   `json:"custom,omitempty"`
}

type filePlace struct {
	Curve  int  `json:"curve"`
	Index  int  `json:"index"`
	AtEdge bool `json:"at_edge"`
}

type fileCurve struct {
	Alpha     extended   `json:"alpha"`
	Gamma     extended   `json:"gamma"`
	Lambda    []extended `json:"lambda"`
	Mean      []extended `json:"mean"`
	SE        []extended `json:"se"`
	Nonzero   []int      `json:"nonzero"`
	Converged [][]bool   `json:"converged"`
}

type fileNested struct {
	Min      fileEstimate `json:"min"`
	OneSE    fileEstimate `json:"1se"`
	Warnings []string     `json:"warnings,omitempty"`
}

type fileEstimate struct {
	Mean extended `json:"mean"`
	SE   extended `json:"se"`
}

type fileCriterion struct {
	Name   string     `json:"name"`
	Value  []extended `json:"value"`
	DF     []extended `json:"df"`
	Best   int        `json:"best"`
	AtEdge bool       `json:"at_edge"`
}

type fileBaseline struct {
	Lambda extended     `json:"lambda"`
	Gamma  extended     `json:"gamma"`
	Strata []fileHazard `json:"strata"`
}

type fileHazard struct {
	Stratum    int        `json:"stratum"`
	Centre     extended   `json:"centre"`
	Time       []extended `json:"time"`
	Cumulative []extended `json:"cumulative"`
}

// An extended is a number that may also be "+Inf", "-Inf" or "NaN". Unlike a
// float64 it refuses null, which would otherwise be read as 0.
type extended float64

func (v extended) MarshalJSON() ([]byte, error) {
	text := strconv.AppendFloat(nil, float64(v), 'g', -1, 64)
	if !isFinite(float64(v)) {
		return strconv.AppendQuote(nil, string(text)), nil
	}
	return text, nil
}

func (v *extended) UnmarshalJSON(text []byte) error {
	number, err := strconv.ParseFloat(string(text), 64)
	switch string(text) {
	case `"+Inf"`:
		number = math.Inf(1)
	case `"-Inf"`:
		number = math.Inf(-1)
	case `"NaN"`:
		number = math.NaN()
	default:
		if err != nil {
			return fmt.Errorf("%.40s stands where a number should", text)
		}
	}
	*v = extended(number)
	return nil
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func convert[To, From ~float64](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}
