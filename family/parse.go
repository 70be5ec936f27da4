package family

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// named lists the families that their String methods spell in full.
var named = []Family{
	Gaussian{}, Binomial{}, Binomial{Link: Probit}, Binomial{Link: CLogLog}, Multinomial{}, Poisson{},
	Cox{}, Cox{Ties: Efron}, FineGray{}, Gamma{}, Huber{},
	Ordinal{}, Ordinal{Link: Probit}, EstimatedNegativeBinomial{}, EstimatedTweedie{},
}

// spelledOut holds the longer spellings of some defaults.
var spelledOut = map[string]string{"binomial:logit": "binomial", "cox:breslow": "cox", "ordinal:logit": "ordinal"}

// A validated family can say whether its parameter is allowed.
type validated interface {
	Family
	validate() error
}

// parameterised lists the families whose names take a number after a colon.
var parameterised = []struct {
	name, parameter, example string
	with                     func(number float64) validated
}{
	{"negbin", "THETA", "2 for θ = 2", func(x float64) validated { return NegativeBinomial{Theta: x} }},
	{"tweedie", "POWER", "1.5 for a power of 1.5", func(x float64) validated { return Tweedie{Power: x} }},
}

// parsers read the parameters of the families that have their own syntax.
var parsers = []struct {
	name, parameter string
	parse           func(parameter string) (Family, error)
}{
	{"huber", "DELTA", parseHuber},
	{"quantile", "TAU", parseQuantile},
}

// parseNumbers reads a list with commas.
func parseNumbers(list string) (numbers []float64, err error) {
	for text := range strings.SplitSeq(list, ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// Parse returns the family whose String method gives s, ignoring case: gaussian, binomial,
// binomial:probit, binomial:cloglog, multinomial, poisson, cox, cox:efron, fine-gray, gamma, negbin,
// negbin:THETA, tweedie, tweedie:POWER, ordinal, ordinal:probit, huber, huber:DELTA or quantile:TAU[,TAU…].
// The defaults may be spelt out, as binomial:logit, ordinal:logit and cox:breslow.
func Parse(s string) (Family, error) {
	spelling := strings.ToLower(strings.TrimSpace(s))
	spelling = cmp.Or(spelledOut[spelling], spelling)
	var known []string
	for _, f := range named {
		if fmt.Sprint(f) == spelling {
			return f, nil
		}
		known = append(known, fmt.Sprint(f))
	}
	hint := suggest.Hint(spelling, slices.Sorted(slices.Values(slices.AppendSeq(known, maps.Keys(spelledOut)))))

	name, parameter, _ := strings.Cut(spelling, ":")
	for _, p := range parameterised {
		known = append(known, p.name+":"+p.parameter)
		if p.name != name {
			continue
		}
		number, err := strconv.ParseFloat(parameter, 64)
		if err != nil {
			return nil, fmt.Errorf("family: %q needs a number after a colon, as in %s:%s", s, name, p.example)
		}
		if err := p.with(number).validate(); err != nil {
			return nil, err
		}
		return p.with(number), nil
	}
	for _, p := range parsers {
		known = append(known, p.name+":"+p.parameter)
		if p.name == name {
			return p.parse(parameter)
		}
	}
	last := len(known) - 1
	choices := "; use " + strings.Join(known[:last], ", ") + " or " + known[last]
	return nil, fmt.Errorf("family: unknown family %q%s", s, cmp.Or(hint, choices))
}
