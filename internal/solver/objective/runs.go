package objective

// A Run is a set of coordinates, of one output, whose columns share no row.
type Run struct {
	// Block is the table's that holds the columns, or −1. A sweep should take a block's coordinates together.
	Block, Number, Output int32
	// Length counts the run's columns, in the working set or not.
	Length int32
}

// A Level describes a coordinate's working column as a stored part plus Constant.
// Sum and Square are those of the stored part, under the Hessian's diagonal in η.
type Level struct{ Constant, Sum, Square float64 }

// OfTable reports whether the source is a table's rows.
func (l *Local) OfTable() bool { return l.implied != nil && l.implied.rows.view.ByTerms() }

// ByRuns reports whether the model is implied by a table's rows. Only then do the other methods here apply.
func (l *Local) ByRuns() bool { return !l.Stored() && l.OfTable() }

// Run returns the run of coordinate c.
func (l *Local) Run(c int32) Run { return l.implied.columns[c].run }

// Level describes coordinate c.
func (l *Local) Level(c int32) Level {
	column := &l.implied.columns[c]
	return Level{column.Constant, column.sum, column.square}
}

// Weight returns the sum of the Hessian's diagonal in an output's η.
func (l *Local) Weight(output int32) float64 { return l.implied.outputs[output].weight }
