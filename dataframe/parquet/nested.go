package parquet

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
)

// A node is a field of the schema. A nested one is stored as its leaves, and is put together
// again as JSON from their levels, as in Melnik and others, "Dremel" (2010).
type node struct {
	name     string
	repeated bool
	// The levels of an entry in which this field is present, and of one that repeats it.
	definition, repetition int16

	children []*node
	wrapper  bool    // it only carries its one child, as the groups of a list or a map do
	leaves   []*node // itself, or those under it

	// A leaf has a stored column, and a position among the entries last read from it.
	column  int
	values  leaf
	entries entries
	at      int
}

// roots returns the fields at the top of the schema.
func (s *source) roots() []*node {
	columns := 0
	var build func(field schema.Node, parent *node) *node
	build = func(field schema.Node, parent *node) *node {
		n := &node{name: field.Name(), definition: parent.definition, repetition: parent.repetition}
		n.repeated = field.RepetitionType() == parquet.Repetitions.Repeated
		if n.repeated {
			n.repetition++
		}
		if field.RepetitionType() != parquet.Repetitions.Required {
			n.definition++
		}
		group, ok := field.(*schema.GroupNode)
		if !ok {
			n.column, n.leaves = columns, []*node{n}
			columns++
			return n
		}
		for j := range group.NumFields() {
			child := build(group.Field(j), n)
			n.children, n.leaves = append(n.children, child), append(n.leaves, child.leaves...)
		}
		n.wrapper = isWrapper(group)
		return n
	}
	root := s.MetaData().Schema.Root()
	roots := make([]*node, root.NumFields())
	for j := range roots {
		roots[j] = build(root.Field(j), &node{})
	}
	return roots
}

// isWrapper reports whether a group is a list or a map, or the repeated group within a list.
// Old writers made that the element itself, and named it "array" or "…_tuple".
func isWrapper(group *schema.GroupNode) bool {
	if group.NumFields() != 1 {
		return false
	}
	repeats := group.Field(0).RepetitionType() == parquet.Repetitions.Repeated
	switch group.ConvertedType() {
	case schema.ConvertedTypes.List, schema.ConvertedTypes.Map, schema.ConvertedTypes.MapKeyValue:
		return repeats
	}
	return !repeats && group.Parent().ConvertedType() == schema.ConvertedTypes.List &&
		group.Name() != "array" && !strings.HasSuffix(group.Name(), "_tuple")
}

// isFlat reports whether the field has one plain value in each row.
func (n *node) isFlat() bool { return len(n.leaves) == 1 && n.leaves[0] == n && !n.repeated }

// read returns the next rows of a field at the top of the schema.
func (n *node) read(rows int) (_ batch.View, err error) {
	for _, leaf := range n.leaves {
		leaf.at = 0
		leaf.entries, err = leaf.values.next(rows)
		if err != nil {
			return batch.View{}, err
		}
	}
	if n.isFlat() {
		return n.entries.View, nil
	}
	texts := make([]string, rows)
	for i := range texts {
		if value := n.assemble(); value != nil {
			text, err := json.Marshal(value)
			if err != nil {
				return batch.View{}, err
			}
			texts[i] = string(text)
		}
	}
	return batch.View{
		Len: rows, Null: func(int) bool { return false }, Text: func(i int) string { return texts[i] },
	}, nil
}

// assemble returns the field's next value, for [json.Marshal], and moves its leaves past it.
// All of them agree on the shape, so it asks the first. An absent field has one entry in each.
func (n *node) assemble() any {
	if len(n.leaves) == 0 {
		return nil
	}
	first := n.leaves[0]
	items := []any{}
	if n.definition > 0 && first.entries.definition[first.at] < n.definition {
		for _, leaf := range n.leaves {
			leaf.at++
		}
		if n.repeated {
			return items
		}
		return nil
	}
	if !n.repeated {
		return n.item()
	}
	for {
		items = append(items, n.item())
		if first.at >= first.entries.Len || first.entries.repetition[first.at] < n.repetition {
			return items
		}
	}
}

// item returns one occurrence of a field that is present.
func (n *node) item() any {
	switch {
	case n.wrapper:
		return n.children[0].assemble()
	case n.children == nil:
		n.at++
		return scalar(n.entries.View, n.at-1)
	}
	object := make(map[string]any, len(n.children))
	for _, child := range n.children {
		object[child.name] = child.assemble()
	}
	return object
}

// scalar returns a value that JSON can hold. It has no number for NaN or infinity.
func scalar(v batch.View, i int) any {
	switch {
	case v.Bool != nil:
		return v.Bool(i)
	case v.Time != nil:
		return strings.TrimSuffix(v.Time(i).Format(time.RFC3339Nano), "T00:00:00Z")
	case v.Whole:
		return json.Number(v.Text(i))
	case v.Number == nil:
		return v.Text(i)
	}
	x := v.Number(i)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return x
}
