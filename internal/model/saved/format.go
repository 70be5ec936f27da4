// Package saved writes and reads the model format that docs/model-format.md describes.
//
// Its types embed none from elsewhere, so that no change in memory can alter the
// format. Reading checks all that any method relies on, so that a damaged file
// gives an error and never a panic or a wrong prediction.
package saved

import "encoding/json"

// A fileHeader is the part that every version has.
type fileHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// A modelFile is the whole of a file, of any version so far.
type modelFile struct {
	fileHeader
	Family       fileFamily      `json:"family"`
	Penalty      string          `json:"penalty"`
	Settings     []string        `json:"settings,omitempty"`
	Weights      string          `json:"weights,omitempty"`
	ClassWeights []extended      `json:"class_weights,omitempty"`
	Threshold    *fileThreshold  `json:"threshold,omitempty"`
	Response     fileResponse    `json:"response"`
	Rows         fileRows        `json:"rows"`
	Warnings     []string        `json:"warnings,omitempty"`
	Notes        []string        `json:"notes,omitempty"`
	Schema       json.RawMessage `json:"schema"`
	MatrixNames  []string        `json:"matrix_names,omitempty"`
	FirstIndex   *int            `json:"first_index,omitempty"`
	Ranked       json.RawMessage `json:"ranked,omitempty"`
	Means        []extended      `json:"column_means,omitempty"`
	Chosen       fileChosen      `json:"chosen"`
	Path         filePath        `json:"path"`
	CV           *fileCV         `json:"cv,omitempty"`
	HeldOuts     []fileHeldOut   `json:"held_out,omitempty"`
	Nested       *fileNested     `json:"nested,omitempty"`
	Criterion    *fileCriterion  `json:"criterion,omitempty"`
	Baselines    []fileBaseline  `json:"baselines,omitempty"`
	MeanRow      *fileMeanRow    `json:"mean_row,omitempty"`
	Table        *fileTable      `json:"inference,omitempty"`
	Profile      *fileProfile    `json:"profile,omitempty"`
}

// A fileFamily is parsed from its name, or if it is Custom is matched to one given to Load.
type fileFamily struct {
	Name   string `json:"name"`
	Custom bool   `json:"custom,omitempty"`
}

// A fileThreshold is the probability from which the event is predicted. Unless it was
// given, it has the reason for it and the λ at which it was chosen.
type fileThreshold struct {
	Probability float64 `json:"probability"`
	Reason      string  `json:"reason,omitempty"`
	Lambda      float64 `json:"lambda,omitempty"`
}

// A fileResponse is a [model.Outcome] without its family.
type fileResponse struct {
	Columns  []string `json:"columns"`
	Classes  []string `json:"classes,omitempty"`
	Labelled bool     `json:"labelled,omitempty"`
}

// fileRows converts to and from [model.RowCounts], so that a new count does not
// compile until the format has decided on it.
type fileRows struct {
	Used       int `json:"used"`
	Dropped    int `json:"dropped"`
	Weightless int `json:"weightless"`
	Imputed    int `json:"imputed_values"`
	Events     int `json:"events"`
}

// A fileChosen holds its solution before blending, since it may lie off the path.
type fileChosen struct {
	Rule     string       `json:"rule"`
	Gamma    extended     `json:"gamma"`
	Solution fileSolution `json:"solution"`
}

// A filePath holds the solutions from the largest λ down. Its Scale has a standard
// deviation for each column, and so also gives the width of the design.
type filePath struct {
	LambdaMax    extended       `json:"lambda_max"`
	NullDeviance extended       `json:"null_deviance"`
	Stop         string         `json:"stop"`
	Warnings     []string       `json:"warnings,omitempty"`
	Scale        []extended     `json:"scale"`
	Solutions    []fileSolution `json:"solutions"`

	Concavity       extended `json:"concavity,omitzero"`
	LambdaNonconvex extended `json:"lambda_nonconvex,omitzero"`
}

// fileStops spells each glmpath.Stop.
var fileStops = []string{"complete", "saturated", "flat", "too_large", "cancelled", "overfitted"}

// A fileSolution is sparse: Slopes has, for each output, a value for each column in
// Support, which ascends. The values are on the original scale.
type fileSolution struct {
	Lambda     extended      `json:"lambda"`
	Intercept  []extended    `json:"intercept"`
	Support    []int         `json:"support"`
	Slopes     [][]extended  `json:"slopes"`
	Parameters []extended    `json:"parameters,omitempty"`
	Deviance   extended      `json:"deviance"`
	Explained  extended      `json:"explained"`
	KKT        extended      `json:"kkt"`
	Gap        extended      `json:"gap"`
	Converged  bool          `json:"converged"`
	Kept       int           `json:"kept"`
	Violations int           `json:"violations"`
	Passes     extended      `json:"passes"`
	Relaxed    *fileSolution `json:"relaxed,omitempty"`
	Random     []fileRandom  `json:"random,omitempty"`
}

// A fileRandom has the fields of glmpath.RandomEffect, for one call of shrink.
type fileRandom struct {
	Variance float64 `json:"variance"`
	Freedom  float64 `json:"df"`
}

// A fileCV has a curve for each α and γ. Both choices are at the best α, which is the only
// one whose path is saved.
type fileCV struct {
	Measure  fileMeasure `json:"measure"`
	Design   string      `json:"design"`
	Folds    int         `json:"folds"`
	Min      filePlace   `json:"min"`
	OneSE    filePlace   `json:"1se"`
	Curves   []fileCurve `json:"curves"`
	Warnings []string    `json:"warnings,omitempty"`
}

// A fileMeasure is parsed from its name unless it is Custom. Its direction is kept so that
// a custom one's curve can still be read.
type fileMeasure struct {
	Name     string `json:"name"`
	Maximize bool   `json:"maximize"`
	Custom   bool   `json:"custom,omitempty"`
}

// A filePlace is a choice of λ, by its indices among the curves.
type filePlace struct {
	Curve  int  `json:"curve"`
	Index  int  `json:"index"`
	AtEdge bool `json:"at_edge"`
}

// A fileCurve is indexed by λ, and its Converged by fold and then λ.
type fileCurve struct {
	Alpha     extended   `json:"alpha"`
	Concavity extended   `json:"concavity,omitzero"`
	Gamma     extended   `json:"gamma"`
	Lambda    []extended `json:"lambda"`
	Mean      []extended `json:"mean"`
	SE        []extended `json:"se"`
	Nonzero   []int      `json:"nonzero"`
	Converged [][]bool   `json:"converged"`
}

// A fileNested has the error of tuning by each rule, in the measure of the fileCV.
type fileNested struct {
	Min      fileEstimate `json:"min"`
	OneSE    fileEstimate `json:"1se"`
	Warnings []string     `json:"warnings,omitempty"`
}

// A fileEstimate is a mean score over the outer folds, with its standard error.
type fileEstimate struct {
	Mean extended `json:"mean"`
	SE   extended `json:"se"`
}

// A fileCriterion has a value and degrees of freedom for each solution of the path.
type fileCriterion struct {
	Name   string     `json:"name"`
	Value  []extended `json:"value"`
	DF     []extended `json:"df"`
	Best   int        `json:"best"`
	AtEdge bool       `json:"at_edge"`
}

// A fileBaseline belongs to the one point whose λ and γ equal its own exactly.
type fileBaseline struct {
	Lambda extended     `json:"lambda"`
	Gamma  extended     `json:"gamma"`
	Strata []fileHazard `json:"strata"`
}

// A fileHazard is a step function. It is the cumulative hazard at η = Centre, and not at
// 0, where exp(η − Centre) might overflow.
type fileHazard struct {
	Stratum    int        `json:"stratum"`
	Centre     extended   `json:"centre"`
	Time       []extended `json:"time"`
	Cumulative []extended `json:"cumulative"`
	FollowUp   *extended  `json:"follow_up,omitempty"`
}

// A fileMeanRow has a mean for each of its Columns, which include every solution's.
type fileMeanRow struct {
	Columns []int      `json:"columns"`
	Means   []extended `json:"means"`
	Offset  extended   `json:"offset"`
}

// fileTable is the saved form of the table of a fit at λ = 0.
type fileTable struct {
	Estimates     []fileTested `json:"estimates"`
	Sandwich      bool         `json:"sandwich,omitempty"` // HC1, for a family that states no variance
	DF            extended     `json:"df"`
	Dispersion    []extended   `json:"dispersion,omitempty"`
	Parameters    []extended   `json:"parameters,omitempty"`
	Deviance      extended     `json:"deviance"`
	NullDeviance  extended     `json:"null_deviance"`
	ResidualDF    int          `json:"residual_df"`
	NullDF        int          `json:"null_df"`
	LogLikelihood extended     `json:"log_likelihood"`
	AIC           extended     `json:"aic"`
	BIC           extended     `json:"bic"`
	Warnings      []string     `json:"warnings,omitempty"`
}

// A fileTested is one coefficient. Its Column is −1 for the intercept.
type fileTested struct {
	Output   int      `json:"output"`
	Column   int      `json:"column"`
	Estimate extended `json:"estimate"`
	SE       extended `json:"se"`
	Status   string   `json:"status"`
	DF       extended `json:"df,omitempty"`
}

// fileStatuses spells each infer.Status.
var fileStatuses = []string{"estimated", "aliased", "separated", "few_events", "few_rows"}
