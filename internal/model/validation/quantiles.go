package validation

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/text/document"
)

// coverage returns, for each quantile, the weighted share of the responses that are at or under
// their predictions. It is nil for any other model.
func (v *Rows) coverage() (shares []float64) {
	for k := range v.Result.Describe().Quantiles {
		y := v.Y.Column(0)
		var under, total float64
		for i, predicted := range v.Link[k*len(y):][:len(y)] {
			weight := 1.0
			if v.Weights != nil {
				weight = v.Weights[i]
			}
			if y[i] <= predicted {
				under += weight
			}
			total += weight
		}
		shares = append(shares, under/total)
	}
	return shares
}

func (v *Rows) describeQuantiles(doc *document.Document) {
	for k, share := range v.coverage() {
		doc.Add(fmt.Sprint("Under quantile ", v.Result.Describe().Quantiles[k]), document.Percent(share)+" of the rows")
	}
}
