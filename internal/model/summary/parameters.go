package summary

import (
	"cmp"
	"strings"

	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// describeParameters adds the estimates of a family's own parameters.
func describeParameters(d *document.Document, s *model.Spec, values []float64) {
	names := s.ParameterNames()
	if len(names) != len(values) {
		return // The family is absent.
	}
	var thresholds []string
	for k, name := range names {
		if s.IsOrdinal() {
			thresholds = append(thresholds, name+" "+document.Number(values[k]))
		} else {
			d.Add("Estimated "+cmp.Or(map[string]string{"theta": "θ"}[name], name), document.Number(values[k]))
		}
	}
	if thresholds != nil {
		d.Add("Thresholds", strings.Join(thresholds, ", "))
	}
}

// A parametersJSON has a family's own parameters, apart from thresholds. Those of a user's family go by
// name in Parameters. Its keys are promised in api/json.txt.
type parametersJSON struct {
	Theta      float64            `json:"theta,omitzero"`
	Power      float64            `json:"power,omitzero"`
	Dispersion float64            `json:"dispersion,omitzero"`
	Parameters map[string]float64 `json:"parameters,omitempty"`
}

func newParametersJSON(s *model.Spec, values []float64) (out parametersJSON) {
	if values == nil {
		return out
	}
	switch named := parametersByName(s, values); {
	case s.IsOrdinal():
	case s.IsBuiltIn():
		out.Theta, out.Power, out.Dispersion = named["theta"], named["power"], named["dispersion"]
	default:
		out.Parameters = named
	}
	return out
}

// parametersByName is empty if there are none, or the family that would name them is absent.
func parametersByName(s *model.Spec, values []float64) map[string]float64 {
	if len(values) == 0 {
		return nil
	}
	named := map[string]float64{}
	for k, name := range s.ParameterNames() {
		named[name] = values[k]
	}
	return named
}
