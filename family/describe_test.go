package family_test

import (
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
)

type (
	embedding        struct{ family.Poisson }
	embeddingPointer struct{ *family.Poisson }
	forwarding       struct{ family.Family }
	replacingLoss    struct{ family.Poisson }
	wrappingLoss     struct{ family.Poisson }
	replacingMean    struct{ family.Poisson }
	rescalingY       struct{ family.Poisson }
	rescalingWeights struct{ family.Poisson }
	inPlaceWeights   struct{ family.Poisson }
	redescribing     struct{ family.Poisson }
)

func (replacingLoss) Loss(y family.Response, w []float64) (family.Loss, error) {
	return family.Gaussian{}.Loss(y, w)
}

func (f wrappingLoss) Loss(y family.Response, w []float64) (family.Loss, error) {
	loss, err := f.Poisson.Loss(y, w)
	return struct{ family.Loss }{loss}, err
}

func (f replacingMean) Mean(eta []float64) {
	f.Poisson.Mean(eta)
	for i, mean := range eta {
		eta[i] = min(mean, 1e6)
	}
}

func twice(x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), 2, x) }

func (f rescalingY) Loss(y family.Response, w []float64) (family.Loss, error) {
	return f.Poisson.Loss(family.Values(twice(y.Column(0))), w)
}

func (f rescalingWeights) Loss(y family.Response, w []float64) (family.Loss, error) {
	return f.Poisson.Loss(y, twice(w))
}

func (f inPlaceWeights) Loss(y family.Response, w []float64) (family.Loss, error) {
	floats.Scale(2, w)
	return f.Poisson.Loss(y, w)
}

func (f redescribing) Describe() family.Description { return family.Description{Of: f, Title: "Mine"} }

var someCounts = family.Values([]float64{1, 0, 4})

// resolutions pairs families with what they stand for on someCounts. Nil means itself.
var resolutions = []struct{ given, want family.Family }{
	{family.Poisson{}, nil},
	{&family.Tweedie{Power: 1.3}, family.Tweedie{Power: 1.3}},
	{nil, family.Gaussian{}},
	{(*family.Poisson)(nil), family.Gaussian{}},
	{embedding{}, family.Poisson{}},
	{&embedding{}, family.Poisson{}},
	{embeddingPointer{&family.Poisson{}}, family.Poisson{}},
	{forwarding{family.NegativeBinomial{Theta: 2}}, family.NegativeBinomial{Theta: 2}},
	{forwarding{forwarding{&family.Gaussian{}}}, family.Gaussian{}},
	{forwarding{family.Gamma{}}, nil}, // which refuses the response
	{replacingLoss{}, nil},
	{wrappingLoss{}, nil},
	{replacingMean{}, nil},
	{rescalingY{}, nil},
	{rescalingWeights{}, nil},
	{inPlaceWeights{}, nil},
	{redescribing{}, nil},
	{&redescribing{}, redescribing{}},
}

func checkResolutions(t *testing.T) {
	for _, c := range resolutions {
		if c.want == nil {
			c.want = c.given
		}
		if got := family.Resolve(c.given, someCounts); got != c.want {
			t.Errorf("%#v resolves to %#v, want %#v", c.given, got, c.want)
		}
	}
}

func TestResolve(t *testing.T) { checkResolutions(t) }

func TestResolveIsSafeForConcurrentUse(t *testing.T) {
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() { checkResolutions(t) })
	}
	group.Wait()
}

func TestResolveSeesThroughAForwarderToEveryFamily(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		if got := family.Resolve(forwarding{s.family}, s.y); got != s.family {
			t.Errorf("got %#v", got)
		}
	})
}

func TestResolveChoosesTheUsualFamily(t *testing.T) {
	for want, y := range map[family.Family]family.Response{
		family.Binomial{}:    family.Classes([]int{0, 1}),
		family.Multinomial{}: family.Classes([]int{0, 2}),
		family.Cox{}:         family.Survival([]float64{1}, []bool{true}),
		nil:                  {},
	} {
		if got := family.Resolve(nil, y); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestTheZeroResponseResolvesOnlyPointers(t *testing.T) {
	var none family.Response
	got := []family.Family{family.Resolve(&family.Cox{}, none), family.Resolve(embedding{}, none)}
	if !slices.Equal(got, []family.Family{family.Cox{}, embedding{}}) {
		t.Errorf("got %#v", got)
	}
}

func TestADescriptionIsNotInherited(t *testing.T) {
	for _, f := range []family.Family{nil, (*family.Poisson)(nil), embedding{}, &replacingLoss{}, forwarding{family.Cox{}}} {
		if d := family.Describe(f); !reflect.ValueOf(d).IsZero() {
			t.Errorf("%#v has the description %+v", f, d)
		}
	}
	for f, want := range map[family.Family]string{&family.Poisson{}: "Poisson regression", redescribing{}: "Mine"} {
		if got := family.Describe(f).Title; got != want {
			t.Errorf("%#v has the title %q", f, got)
		}
	}
}
