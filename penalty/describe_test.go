package penalty_test

import (
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/penalty"
)

type (
	embedding      struct{ penalty.ElasticNet }
	embeddingGroup struct{ penalty.Group }
	forwarding     struct{ penalty.Penalty }
	replacingProx  struct{ penalty.Lasso }
	doubling       struct{ penalty.Lasso }
	handWritten    struct{}

	// regrouping gives its own groups to another penalty.
	regrouping struct {
		penalty.Penalty
		of []int
	}

	// fixedGroups is described, but cannot take other groups.
	fixedGroups struct{}
)

func (p replacingProx) Prox(b []float64, t float64) {
	p.Lasso.Prox(b, t)
	for j := range b {
		b[j] = max(b[j], 0)
	}
}

func (p doubling) Value(b []float64) float64   { return 2 * p.Lasso.Value(b) }
func (p doubling) Prox(b []float64, t float64) { p.Lasso.Prox(b, 2*t) }

func (handWritten) Value(b []float64) float64   { return floats.Dot(b, b) / 2 }
func (handWritten) Prox(b []float64, t float64) { floats.Scale(1/(1+t), b) }

func (p regrouping) Groups() []int { return p.of }

func (p fixedGroups) Value(b []float64) float64   { return penalty.ValueOf(p, b) }
func (p fixedGroups) Prox(b []float64, t float64) { penalty.ProxOf(p, b, t) }
func (fixedGroups) Groups() []int                 { return []int{0, 0} }

func (p fixedGroups) Describe() penalty.Description {
	return penalty.Description{Of: p, Form: penalty.Form{Norm: 1}}
}

var half = penalty.ElasticNet{Alpha: 0.5}

// resolutions pairs penalties with what they stand for. Nil means itself.
var resolutions = []struct{ given, want penalty.Penalty }{
	{half, nil},
	{&penalty.Group{Of: []int{0, 0}}, penalty.Group{Of: []int{0, 0}}},
	{nil, penalty.Lasso{}},
	{(*penalty.Ridge)(nil), penalty.Lasso{}},
	{embedding{half}, half},
	{&embedding{half}, half},
	{embeddingGroup{penalty.Group{Of: []int{1, 0}}}, penalty.Group{Of: []int{1, 0}}},
	{forwarding{penalty.Ridge{}}, penalty.Ridge{}},
	{forwarding{forwarding{&half}}, half},
	{forwarding{penalty.Group{}}, nil}, // which hides the groups
	{regrouping{penalty.Group{}, []int{0, 1}}, penalty.Group{Of: []int{0, 1}}},
	{regrouping{penalty.Group{Of: []int{0, 1}}, nil}, penalty.Group{}},
	{regrouping{penalty.Lasso{}, []int{0, 0}}, nil},
	{regrouping{fixedGroups{}, []int{0, 0}}, fixedGroups{}},
	{regrouping{fixedGroups{}, []int{0, 1}}, nil},
	{replacingProx{}, nil},
	{doubling{}, nil},
	{handWritten{}, nil},
}

func checkResolutions(t *testing.T) {
	for _, c := range resolutions {
		if c.want == nil {
			c.want = c.given
		}
		if got := penalty.Resolve(c.given); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%#v resolves to %#v, want %#v", c.given, got, c.want)
		}
	}
}

func TestResolve(t *testing.T) { checkResolutions(t) }

func TestResolveIsSafeForConcurrentUse(t *testing.T) {
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() { checkResolutions(t) })
		group.Go(func() {
			for range 1000 {
				penalty.SparseGroup{}.Value([]float64{0})
			}
		})
	}
	group.Wait()
}

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		penalty penalty.Penalty
		title   string
		form    penalty.Form
	}{
		{&half, "elastic net (α = 0.5)", penalty.Form{Norm: 0.5, Ridge: 0.5}},
		{penalty.ElasticNet{}, "ridge", penalty.Form{Ridge: 1}},
		{penalty.SparseGroup{Sparsity: 0.25}, "sparse-group lasso (τ = 0.25)", penalty.Form{L1: 0.25, Norm: 0.75}},
		{fixedGroups{}, "fixedGroups", penalty.Form{Norm: 1}},
		{nil, "lasso", penalty.Form{Norm: 1}},
		{(*penalty.Ridge)(nil), "lasso", penalty.Form{Norm: 1}},
	} {
		if d := penalty.Describe(c.penalty); d.Title != c.title || d.Form != c.form {
			t.Errorf("%#v has the title %q and the form %+v", c.penalty, d.Title, d.Form)
		}
	}
}

func TestADescriptionIsNotInherited(t *testing.T) {
	d := penalty.Describe(doubling{})
	if d.Of != nil || d.WithAlpha != nil || d.Form.Proximal == nil {
		t.Fatalf("the description is %+v", d)
	}
	b := []float64{10}
	value := d.Form.Proximal.Value(b, 3)
	d.Form.Proximal.Prox(b, 3, 0.5)
	if value != 60 || !slices.Equal(b, []float64{7}) || d.Form.Proximal.Concavity() != 0 {
		t.Errorf("at λ = 3 the value is %v, and the map gives %v", value, b)
	}
}
