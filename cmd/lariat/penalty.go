package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

// A penaltyKind is a value of --penalty. Its build leaves any groups unset, so that they
// are the formula's terms.
type penaltyKind struct {
	name  string
	build func(penaltyFlags) penalty.Penalty
}

func (k penaltyKind) String() string { return k.name }

// penaltyKinds has a line for each penalty, the default first.
var penaltyKinds = []penaltyKind{
	{"enet", penaltyFlags.elasticNet},
	{"group", penaltyFlags.group},
	{"sparse-group", func(f penaltyFlags) penalty.Penalty { return penalty.SparseGroup{Sparsity: f.sparsity} }},
	{"lasso", func(penaltyFlags) penalty.Penalty { return penalty.Lasso{} }},
	{"ridge", func(penaltyFlags) penalty.Penalty { return penalty.Ridge{} }},
	{"mcp", func(f penaltyFlags) penalty.Penalty { return f.set(penalty.MCP{}) }},
	{"scad", func(f penaltyFlags) penalty.Penalty { return f.set(penalty.SCAD{}) }},
	{"group-mcp", func(f penaltyFlags) penalty.Penalty { return f.set(penalty.GroupMCP{NoOrthonormalize: f.plain}) }},
	{"group-scad", func(f penaltyFlags) penalty.Penalty { return f.set(penalty.GroupSCAD{NoOrthonormalize: f.plain}) }},
}

// penaltyFlags choose a penalty and its parameters.
type penaltyFlags struct {
	kind        penaltyKind
	alphas      []float64 // nil unless given
	concavities []float64 // likewise
	sparsity    float64
	plain       bool  // groups are not orthonormalised
	sizes       []int // of a matrix's groups
}

// addKind defines the flags that open the help's section on the penalty.
func (f *penaltyFlags) addKind(set *pflag.FlagSet) {
	f.kind, f.sparsity = penaltyKinds[0], 0.5
	parsedVar(set, &f.kind, "penalty",
		"the `KIND`: enet (default), mcp or scad; or with each term as a group, group, sparse-group, group-mcp or "+
			"group-scad; lasso and ridge are enet with α of 1 and 0", oneOf(penaltyKinds...))
	listVar(set, &f.alphas, "alpha",
		"the mix `A`, from 0 for ridge to 1 for the lasso (default); cv compares a list", parseShare)
	listVar(set, &f.concavities, "concavity",
		"MCP's or SCAD's `G`, larger for nearer the lasso (default 3 or 3.7, scaled to the loss); cv compares a list",
		parseConcavity)
	parsedVar(set, &f.sparsity, "sparsity",
		"the sparse-group lasso's `T`, from 0 for whole groups to 1 for the lasso (default 0.5)", parseShare)
}

// addGroups defines the flags that close it.
func (f *penaltyFlags) addGroups(set *pflag.FlagSet) {
	parsedVar(set, &f.sizes, "group-sizes",
		"group the columns of --matrix in runs of these sizes, or all of one: `N[,N...]`", listOf(parseSize))
	set.BoolVar(&f.plain, "no-orthonormalize", false, "penalise a group's columns as they are")
}

// elasticNet gives the lasso at α = 1, so that a summary calls it that.
func (f penaltyFlags) elasticNet() penalty.Penalty {
	if f.alphas == nil || f.alphas[0] == 1 {
		return penalty.Lasso{}
	}
	return penalty.ElasticNet{Alpha: f.alphas[0]}
}

// group is elasticNet for groups.
func (f penaltyFlags) group() penalty.Penalty {
	if f.alphas == nil || f.alphas[0] == 1 {
		return penalty.Group{NoOrthonormalize: f.plain}
	}
	return penalty.GroupElasticNet{Alpha: f.alphas[0], NoOrthonormalize: f.plain}
}

// set gives a concave penalty the flags' parameters. Lists are left to cross-validation.
func (f penaltyFlags) set(p penalty.Penalty) penalty.Penalty {
	if len(f.concavities) == 1 {
		p = penalty.Describe(p).WithConcavity(f.concavities[0])
	}
	if len(f.alphas) == 1 {
		p = penalty.Describe(p).WithAlpha(f.alphas[0])
	}
	return p
}

func parseConcavity(text string) (float64, error) {
	v, err := parseNumber(text)
	if err == nil && !(v > 0 && numeric.Finite(v)) {
		err = fmt.Errorf("%g is not a finite number above 0", v)
	}
	return v, err
}

// check refuses a flag that the chosen penalty would ignore. A matrix has no terms to serve
// as groups, so it needs their sizes.
func (f penaltyFlags) check(cmd *cobra.Command, tuned, onMatrix bool) error {
	name := f.kind.name
	usual := penalty.Describe(f.kind.build(penaltyFlags{}))
	grouped := usual.WithGroups != nil
	switch {
	case len(f.alphas) > 1 && !tuned:
		return misuse("--alpha: %s takes one value; lariat cv compares several", cmd.Name())
	case len(f.concavities) > 1 && !tuned:
		return misuse("--concavity: %s takes one value; lariat cv compares several", cmd.Name())
	case f.concavities != nil && usual.WithConcavity == nil:
		return misuse("--concavity applies only to --penalty mcp, scad, group-mcp and group-scad")
	case f.concavities != nil && slices.Equal(f.alphas, []float64{0}):
		return misuse("--alpha 0 leaves only the ridge part, which has no --concavity")
	case f.alphas != nil && (name == "lasso" || name == "ridge"):
		return misuse("--penalty %s fixes α; use --alpha with --penalty enet", name)
	case cmd.Flags().Changed("sparsity") && name != "sparse-group":
		return misuse("--sparsity applies only to --penalty sparse-group")
	case f.plain && !usual.Orthonormal:
		return misuse("--no-orthonormalize applies only to --penalty group, group-mcp and group-scad")
	case name == "sparse-group" && f.alphas != nil && !slices.Equal(f.alphas, []float64{1}):
		return misuse("--alpha does not apply to --penalty sparse-group; its mix is --sparsity")
	case (f.sizes != nil) != (grouped && onMatrix):
		return misuse("a group penalty on --matrix needs --group-sizes, which applies to nothing else")
	}
	return nil
}
