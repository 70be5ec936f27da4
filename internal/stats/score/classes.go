package score

import (
	"cmp"
	"slices"
)

// tie is how far rounding may part the probabilities of classes that are equally
// common and have no predictors.
const tie = 1e-10

// Classes returns the number of classes if the targets are the shares of each,
// or of class 1 alone. Otherwise it returns 0.
func (r *Rows) Classes() int {
	if r.target == nil {
		return 0
	}
	for i := range r.n {
		var sum float64
		for _, target := range r.target {
			if target[i] < 0 {
				return 0
			}
			sum += target[i]
		}
		if sum > 1+1e-9 || len(r.target) > 1 && sum < 1-1e-9 {
			return 0
		}
	}
	return max(2, len(r.target))
}

// IsEvent reports whether a probability predicts the second of two classes: it reaches the
// threshold, or if that is 0, it is the likelier.
func IsEvent(probability, threshold float64) bool {
	if threshold == 0 {
		return probability > 0.5+tie
	}
	return probability >= threshold
}

// SetThreshold sets that of [IsEvent], by which a model of one output classifies the rows.
func (r *Rows) SetThreshold(threshold float64) { r.threshold = threshold }

// classify calls add with the weight of each class in each row, and the row's
// predicted class. A tie goes to the earlier class.
func (r *Rows) classify(link []float64, add func(observed, predicted int, weight float64)) {
	p := r.means(link)
	for i, w := range r.weight {
		predicted := 0
		if len(r.target) == 1 {
			if IsEvent(p[i], r.threshold) {
				predicted = 1
			}
			add(0, predicted, w*(1-r.target[0][i]))
			add(1, predicted, w*r.target[0][i])
			continue
		}
		for k := range r.target {
			if p[k*r.n+i] > p[predicted*r.n+i]+tie {
				predicted = k
			}
		}
		for k, target := range r.target {
			add(k, predicted, w*target[i])
		}
	}
}

// Misclassification returns the share of the weight outside the predicted class.
func (r *Rows) Misclassification(link []float64) (wrong float64) {
	r.classify(link, func(observed, predicted int, weight float64) {
		if observed != predicted {
			wrong += weight
		}
	})
	return wrong / r.total
}

// Confusion returns the weight of each observed class, by predicted class.
func (r *Rows) Confusion(link []float64) [][]float64 {
	classes := r.Classes()
	table := slices.Collect(slices.Chunk(make([]float64, classes*classes), classes))
	r.classify(link, func(observed, predicted int, weight float64) { table[observed][predicted] += weight })
	return table
}

// AUC returns the chance that a row of class 1 ranks above one of class 0, ties
// counting a half. It is NaN unless both are present.
//
// In order of link, each run of tied rows adds its events times the others below it,
// plus half of the others within it. That is the Mann–Whitney statistic.
func (r *Rows) AUC(link []float64) float64 {
	share := r.target[len(r.target)-1]
	if len(r.target) == 2 {
		for i := range r.n {
			r.mean[i] = link[r.n+i] - link[i]
		}
		link = r.mean
	}
	for i := len(r.order); i < r.n; i++ {
		r.order = append(r.order, i)
	}
	slices.SortFunc(r.order, func(i, j int) int { return cmp.Or(cmp.Compare(link[i], link[j]), i-j) })

	var area, events, others, tiedEvents, tiedOthers float64
	for at, i := range r.order {
		w := r.weight[i] / r.total
		tiedEvents += w * share[i]
		tiedOthers += w * (1 - share[i])
		if at+1 == r.n || link[r.order[at+1]] != link[i] {
			area += tiedEvents * (others + tiedOthers/2)
			events, others = events+tiedEvents, others+tiedOthers
			tiedEvents, tiedOthers = 0, 0
		}
	}
	return min(area/(events*others), 1)
}
