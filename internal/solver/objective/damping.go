package objective

// A loss like Huber's curves only in a band about each response. Its Hessian knows nothing of the rows
// that a step will bring into their bands, and is singular if few are there. So every row gets a share
// of the band's curvature, which follows the line search as in Levenberg's and Marquardt's method.
const firstDamping, leastDamping = 1e-3, 1e-9

// Stepped tells the source what share of the model's step the line search took.
func (l *Local) Stepped(share float64) {
	if l.implied == nil || l.implied.rows.Peak == 0 {
		return
	}
	r := l.implied.rows
	if share < 1 {
		r.damping = min(1, max(r.damping, r.floor/r.Peak, 1e-6)*min(2/share, 1e3))
	} else {
		r.damping = max(leastDamping, r.damping/4)
	}
}
