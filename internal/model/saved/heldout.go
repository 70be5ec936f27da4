package saved

import (
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/conformal"
)

// A fileHeldOut belongs to the one point whose λ and γ equal its own exactly.
type fileHeldOut struct {
	Lambda  extended     `json:"lambda"`
	Gamma   extended     `json:"gamma"`
	Outputs []fileErrors `json:"outputs"`
}

// fileErrors summarise one response's out-of-fold residuals, as [fitted.Errors] does.
type fileErrors struct {
	Rows       extended   `json:"rows"`
	Lower      []extended `json:"lower"`
	Upper      []extended `json:"upper"`
	Bands      []fileBand `json:"bands"`
	Floor      extended   `json:"floor"`
	SmearShift extended   `json:"smear_shift,omitempty"`
	SmearAdd   extended   `json:"smear_add,omitempty"`
}

type fileBand struct {
	Mean    extended `json:"mean"`
	Spread  extended `json:"spread"`
	AtFloor extended `json:"at_floor,omitempty"`
}

func saveHeldOut(h fitted.HeldOut) fileHeldOut {
	return fileHeldOut{extended(h.Lambda), extended(h.Gamma), model.Map(h.Outputs, saveErrors)}
}

func saveErrors(e fitted.Errors) fileErrors {
	bands := model.Map(e.Bands, func(b conformal.Band) fileBand {
		return fileBand{extended(b.Mean), extended(b.Spread), extended(b.AtFloor)}
	})
	return fileErrors{
		extended(e.Rows), convert[extended](e.Lower), convert[extended](e.Upper), bands, extended(e.Floor),
		extended(e.Shift), extended(e.Add),
	}
}

func (f fileErrors) restore() fitted.Errors {
	bands := model.Map(f.Bands, func(b fileBand) conformal.Band {
		return conformal.Band{Mean: float64(b.Mean), Spread: float64(b.Spread), AtFloor: float64(b.AtFloor)}
	})
	return fitted.Errors{
		Residuals: conformal.Residuals{
			Rows: float64(f.Rows), Lower: convert[float64](f.Lower), Upper: convert[float64](f.Upper),
			Bands: bands, Floor: float64(f.Floor),
		},
		Smear: fitted.Smear{Shift: float64(f.SmearShift), Add: float64(f.SmearAdd)},
	}
}

// restoreHeldOuts adds any out-of-fold residuals to r. They have a part for each of the formula's responses.
func (f *modelFile) restoreHeldOuts(r *fitted.Result) error {
	r.HeldOuts = new(fitted.HeldOuts)
	for _, part := range f.HeldOuts {
		h := fitted.HeldOut{
			Lambda: float64(part.Lambda), Gamma: float64(part.Gamma),
			Outputs: model.Map(part.Outputs, fileErrors.restore),
		}
		sound := len(h.Outputs) == len(r.Responses) && len(h.Outputs) == len(r.Schema.Formula().Transforms())
		for _, e := range h.Outputs {
			sound = sound && e.Valid()
		}
		if !sound {
			return damaged("the out-of-fold residuals at λ = %g are inconsistent", h.Lambda)
		}
		r.HeldOuts.Known = append(r.HeldOuts.Known, h)
	}
	return nil
}
