package score

// OfQuantiles reports whether the outputs are quantiles of the response.
func (r *Rows) OfQuantiles() bool { return len(r.described.Quantiles) > 0 }
