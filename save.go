package lariat

import (
	"encoding/json"
	"io"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/atomicfile"
)

// Save writes the result to a JSON file, from which [Load] gives the same
// summary and the same predictions, bit for bit. The training rows are not
// saved. If Save fails or is interrupted, a file already at path stays whole.
func (r *Result) Save(path string) error { return atomicfile.Write(path, r.Encode) }

// Encode is [Result.Save] for a stream, which [Decode] reads.
func (r *Result) Encode(w io.Writer) error {
	schema, err := json.Marshal(r.schema)
	if err != nil {
		return err
	}
	c := r.counts
	f := modelFile{
		fileHeader: fileHeader{formatName, formatVersion},
		Family:     fileFamily{nameOf(r.family), !isBuiltIn(r.family)},
		Penalty:    r.penalty,
		Settings:   r.settings,
		Weights:    r.weights,
		Response:   fileResponse{r.responses, r.classes, r.labelled},
		Rows:       fileRows{c.used, c.dropped, c.weightless, c.imputed, c.events},
		Warnings:   r.warnings,
		Schema:     schema,
		Chosen:     fileChosen{string(r.chosen.rule), extended(r.chosen.gamma), saveSolution(r.chosen.base)},
		Path:       savePath(r.path),
		Table:      saveTable(r.table),
	}
	if r.hasOwnNames() {
		f.MatrixNames = r.names
	}
	if r.validated != nil {
		f.CV = saveCV(r.validated, r.folds)
	}
	if a := r.nested; a != nil {
		f.Nested = &fileNested{fileEstimate{extended(a.Min.Mean), extended(a.Min.SE)}, fileEstimate{extended(a.OneSE.Mean), extended(a.OneSE.SE)}, a.Warnings}
	}
	if s := r.selection; s != nil {
		f.Criterion = &fileCriterion{s.Criterion.String(), convert[extended](s.Value), convert[extended](s.DF), s.Best, s.AtEdge}
	}
	for _, b := range r.baselines {
		saved := fileBaseline{Lambda: extended(b.lambda), Gamma: extended(b.gamma)}
		for _, h := range b.hazards {
			saved.Strata = append(saved.Strata, fileHazard{h.Stratum, extended(h.Centre), convert[extended](h.Time), convert[extended](h.Cumulative)})
		}
		f.Baselines = append(f.Baselines, saved)
	}
	return json.NewEncoder(w).Encode(f)
}

func savePath(p *glmpath.Path) filePath {
	f := filePath{
		LambdaMax: extended(p.LambdaMax), NullDeviance: extended(p.NullDeviance),
		Stop: fileStops[p.Stop], Warnings: p.Warnings, Scale: convert[extended](p.Scale),
	}
	for _, s := range p.Solutions {
		f.Solutions = append(f.Solutions, saveSolution(s))
	}
	return f
}

func saveSolution(s glmpath.Solution) fileSolution {
	f := fileSolution{
		Lambda: extended(s.Lambda), Intercept: convert[extended](s.Intercept), Support: append([]int{}, s.Support...),
		Deviance: extended(s.Deviance), Explained: extended(s.Explained),
		KKT: extended(s.KKT), Gap: extended(s.Gap), Converged: s.Converged,
		Kept: s.Screening.Kept, Violations: s.Screening.Violations, Passes: extended(s.Screening.Passes),
	}
	for _, slopes := range s.Slopes {
		f.Slopes = append(f.Slopes, convert[extended](slopes))
	}
	if s.Relaxed != nil {
		f.Relaxed = new(saveSolution(*s.Relaxed))
	}
	return f
}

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
		})
	}
	return f
}
