package family

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/suggest"
)

// named lists the families that have no numeric parameter.
var named = map[string]Family{
	"gaussian":         Gaussian{},
	"binomial":         Binomial{},
	"binomial:logit":   Binomial{},
	"binomial:probit":  Binomial{Link: Probit},
	"binomial:cloglog": Binomial{Link: CLogLog},
	"multinomial":      Multinomial{},
	"poisson":          Poisson{},
	"gamma":            Gamma{},
	"cox":              Cox{},
	"cox:breslow":      Cox{},
	"cox:efron":        Cox{Ties: Efron},
}

const spellings = "gaussian, binomial, binomial:probit, binomial:cloglog, multinomial, poisson, " +
	"cox, cox:efron, gamma, negbin:THETA or tweedie:POWER"

// Parse returns the family whose String method gives s, ignoring case: gaussian, binomial,
// binomial:probit, binomial:cloglog, multinomial, poisson, cox, cox:efron, gamma, negbin:THETA
// or tweedie:POWER. The defaults may be spelt out, as binomial:logit and cox:breslow.
func Parse(s string) (Family, error) {
	spelling := strings.ToLower(strings.TrimSpace(s))
	if f, ok := named[spelling]; ok {
		return f, nil
	}
	name, parameter, _ := strings.Cut(spelling, ":")
	number, numberErr := strconv.ParseFloat(parameter, 64)
	var f interface {
		Family
		validate() error
	}
	var example string
	switch name {
	case "negbin":
		f, example = NegativeBinomial{Theta: number}, "negbin:2 for θ = 2"
	case "tweedie":
		f, example = Tweedie{Power: number}, "tweedie:1.5 for a power of 1.5"
	default:
		hint := suggest.Hint(spelling, slices.Sorted(maps.Keys(named)))
		return nil, fmt.Errorf("family: unknown family %q%s", s, cmp.Or(hint, "; use "+spellings))
	}
	if numberErr != nil {
		return nil, fmt.Errorf("family: %q needs a number after a colon, as in %s", s, example)
	}
	if err := f.validate(); err != nil {
		return nil, err
	}
	return f, nil
}
