package saved

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// Encode writes r as one line of JSON.
func Encode(w io.Writer, r *fitted.Result) error {
	schema, err := json.Marshal(r.Schema)
	if err != nil {
		return err
	}
	f := modelFile{
		fileHeader: fileHeader{Format: formatName},
		Family:     fileFamily{r.FamilyName(), !r.IsBuiltIn()},
		Penalty:    r.Penalty,
		Settings:   r.Settings,
		Weights:    r.Weights,
		Response:   fileResponse{r.Responses, r.Classes, r.Labelled},
		Rows:       fileRows(r.Counts),
		Warnings:   r.Warnings,
		Notes:      r.Notes,
		Schema:     schema,
		Chosen:     fileChosen{string(r.Chosen.Rule), extended(r.Chosen.Gamma), saveSolution(r.Chosen.Base)},
		Path:       savePath(r.Path),
		Table:      saveTable(r.Table),
		Baselines:  model.Map(r.Baselines, saveBaseline),
		Profile:    saveProfile(r),
	}
	f.ClassWeights = convert[extended](r.ClassWeights)
	if r.Threshold.Probability != 0 {
		f.Threshold = new(fileThreshold(r.Threshold))
	}
	if err := f.liftRanked(); err != nil {
		return err
	}
	f.Means = convert[extended](r.Means)
	f.FirstIndex = r.FirstIndex
	if r.HasOwnNames() {
		f.MatrixNames = r.Names
	}
	if row := r.MeanRow; row != nil {
		columns := append([]int{}, slices.Sorted(maps.Keys(row.Columns))...)
		means := model.Map(columns, func(j int) float64 { return row.Columns[j] })
		f.MeanRow = &fileMeanRow{columns, convert[extended](means), extended(row.Offset)}
	}
	if r.Validated != nil {
		f.CV = saveCV(r.Validated, r.Folds)
		f.HeldOuts = model.Map(r.HeldOutsToSave(), saveHeldOut)
	}
	if a := r.Assessment; a != nil {
		f.Nested = &fileNested{saveScore(a.Min), saveScore(a.OneSE), a.Warnings}
	}
	if s := r.Selection; s != nil {
		f.Criterion = &fileCriterion{
			s.Criterion.String(), convert[extended](s.Value), convert[extended](s.DF), s.Best, s.AtEdge,
		}
	}
	f.Version = f.leastVersion()
	return json.NewEncoder(w).Encode(f)
}

func saveScore(s cv.NestedScore) fileEstimate { return fileEstimate{extended(s.Mean), extended(s.SE)} }

func saveBaseline(b fitted.Baseline) fileBaseline {
	return fileBaseline{extended(b.Lambda), extended(b.Gamma), model.Map(b.Hazards, saveHazard)}
}

func saveHazard(h survival.Hazard) fileHazard {
	return fileHazard{
		h.Stratum, extended(h.Centre), convert[extended](h.Time), convert[extended](h.Cumulative),
		(*extended)(h.FollowUp),
	}
}

// savePath leaves out the family, which the file has once, and spells the reason for the
// path's end so that the constants may be renumbered.
func savePath(p *glmpath.Path) filePath {
	return filePath{
		LambdaMax: extended(p.LambdaMax), NullDeviance: extended(p.NullDeviance),
		Stop: fileStops[p.Stop], Warnings: p.Warnings, Scale: convert[extended](p.Scale),
		Solutions: model.Map(p.Solutions, saveSolution),
		Concavity: extended(p.Concavity), LambdaNonconvex: extended(p.LambdaNonconvex),
	}
}

// saveSolution writes an empty support as [], and not as null.
func saveSolution(s glmpath.Solution) fileSolution {
	f := fileSolution{
		Lambda: extended(s.Lambda), Intercept: convert[extended](s.Intercept), Support: append([]int{}, s.Support...),
		Slopes:     model.Map(s.Slopes, convert[extended]),
		Parameters: convert[extended](s.Parameters),
		Deviance:   extended(s.Deviance), Explained: extended(s.Explained),
		KKT: extended(s.KKT), Gap: extended(s.Gap), Converged: s.Converged,
		Kept: s.Screening.Kept, Violations: s.Screening.Violations, Passes: extended(s.Screening.Passes),
	}
	for _, effect := range s.Random {
		f.Random = append(f.Random, fileRandom(effect))
	}
	if s.Relaxed != nil {
		f.Relaxed = new(saveSolution(*s.Relaxed))
	}
	return f
}

// saveCV keeps the curves and the two choices, but not the folds or their predictions.
func saveCV(v *cv.Result, design string) *fileCV {
	_, standard := v.Measure.(cv.Standard)
	f := &fileCV{
		Measure: fileMeasure{v.Measure.String(), v.Measure.Maximize(), !standard},
		Design:  design, Folds: v.Folds, Warnings: v.Warnings,
		Min:   filePlace{v.Min.Curve, v.Min.Index, v.Min.AtEdge},
		OneSE: filePlace{v.OneSE.Curve, v.OneSE.Index, v.OneSE.AtEdge},
	}
	for _, c := range v.Curves {
		f.Curves = append(f.Curves, fileCurve{
			Alpha: extended(c.Alpha), Gamma: extended(c.Gamma), Lambda: convert[extended](c.Lambda),
			Mean: convert[extended](c.Mean), SE: convert[extended](c.SE), Nonzero: c.Nonzero, Converged: c.Converged,
			Concavity: extended(c.Concavity),
		})
	}
	return f
}

// saveTable keeps the estimates and their errors, from which the tests follow. A nil table gives nil.
func saveTable(t *infer.Table) *fileTable {
	if t == nil {
		return nil
	}
	l := t.Likelihood
	f := &fileTable{
		DF: extended(t.DF), Dispersion: convert[extended](t.Dispersion), Warnings: t.Warnings,
		Deviance: extended(l.Deviance), NullDeviance: extended(l.NullDeviance),
		ResidualDF: l.ResidualDF, NullDF: l.NullDF,
		LogLikelihood: extended(l.Log), AIC: extended(l.AIC), BIC: extended(l.BIC),
		Sandwich: t.Sandwich != infer.None, Parameters: convert[extended](t.Parameters),
	}
	for _, e := range t.Estimates {
		f.Estimates = append(f.Estimates, fileTested{
			e.Output, e.Column, extended(e.Value), extended(e.SE), fileStatuses[e.Status], extended(e.DF),
		})
	}
	return f
}
