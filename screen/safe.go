package screen

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// A locator finds a safe region at the current λ. The blocks are those still in doubt.
type locator func(d *dual, among []int32) region

// static runs a locator once at each λ.
func static(locate locator) planner {
	return func(g sieve.Geometry) sieve.Plan {
		var d *dual
		return sieve.Plan{Safe: func(l *sieve.Loop, among []int32) []int32 {
			if len(among) == 0 {
				return among
			}
			if d == nil {
				d = newDual(l, g, among)
			}
			return keep(l, among, locate(d, among))
		}}
	}
}

// sequential shows the locator the solver's residual first.
func sequential(locate locator) planner {
	return static(func(d *dual, among []int32) region {
		d.observe(among)
		return locate(d, among)
	})
}

// dynamic is sequential, and again whenever the solver pauses.
func dynamic(locate locator) planner {
	return func(g sieve.Geometry) sieve.Plan {
		plan := sequential(locate)(g)
		plan.Dynamic = true
		return plan
	}
}

// safeBall reaches from y to the multiple of y that is feasible.
func safeBall(d *dual, _ []int32) region {
	return d.ball(point{a: 1}, d.shortfall()*length(d.y.rows))
}

// feasibleBall reaches from y to the multiple of the solver's residual that is feasible.
func feasibleBall(d *dual, _ []int32) region {
	return d.ball(point{a: 1}, d.distance(d.feasible(d.Level)))
}

// safeDome is the part of safeBall that meets star's constraint.
func safeDome(d *dual, among []int32) region {
	up, height := d.cut(among)
	size := length(d.y.rows)
	return d.dome(point{a: 1}, d.shortfall()*size, up, height/size)
}

// cutBall is the least ball around the part of feasibleBall that meets star's constraint.
func cutBall(d *dual, among []int32) region {
	up, height := d.cut(among)
	radius, depth := d.distance(d.feasible(d.Level)), d.shortfall()*height
	return d.ball(point{1, -depth * up.b, up.v}, math.Sqrt(max(0, radius*radius-depth*depth)))
}

// basicEDPP uses the fact that projection is firmly non-expansive, from a point
// on the normal whose projection is known: y·level/top.
func basicEDPP(d *dual, among []int32) region {
	up, height := d.cut(among)
	half := d.shortfall() / 2
	radius := half * math.Sqrt(max(0, kernel.Dot(d.y.rows, d.y.rows)-height*height))
	ball := d.ball(point{1 - half, -half * height * up.b, up.v}, radius)
	return func(block int32) float64 {
		if block == d.star && half > 0 {
			return math.Inf(1) // under a ridge penalty, the centre is not zero in its row
		}
		return ball(block)
	}
}

// projectionBall uses the fact that projection is non-expansive, from the previous λ.
func projectionBall(d *dual, _ []int32) region {
	ratio, scale := d.Level/d.Previous, d.feasible(d.Previous)
	radius := math.Abs(1-ratio)*length(d.y.rows) + ratio*d.gapRadius(d.Previous, scale)
	return d.ball(point{0, ratio * scale, &d.r}, radius)
}

// sequentialEDPP is basicEDPP from the previous λ, where the normal is y less the
// optimal residual. An error e in that residual moves the centre by up to
// (ratio + step)·e/2, and the radius by |ratio − step|·e/2.
func sequentialEDPP(d *dual, among []int32) region {
	if d.Previous >= d.Top {
		return basicEDPP(d, among)
	}
	ratio, scale := d.Level/d.Previous, d.feasible(d.Previous)
	normal, way := slices.Clone(d.y.rows), slices.Clone(d.y.rows)
	kernel.Axpy(-scale, d.r.rows, normal)
	kernel.Axpy(-ratio*scale, d.r.rows, way)
	step := max(0, kernel.Dot(way, normal)/kernel.Dot(normal, normal))
	gapRadius := d.gapRadius(d.Previous, scale) + slack*length(d.y.rows)
	radius := math.Sqrt(kernel.Dist2(way, step, normal))/2 + max(ratio, step)*gapRadius
	return d.ball(point{(1 - step) / 2, (ratio + step) * scale / 2, &d.r}, radius)
}

// gapDome is the ball whose diameter joins y to a feasible point, less the part
// that weak duality shows to be too near y.
func gapDome(d *dual, _ []int32) region {
	scale := d.feasible(d.Level)
	diameter, gapRadius := d.distance(scale), d.gapRadius(d.Level, scale)+slack*length(d.y.rows)
	centre := point{0.5, scale / 2, &d.r}
	if gapRadius >= diameter {
		return d.ball(centre, diameter/2)
	}
	up, ratio := point{1 / diameter, -scale / diameter, &d.r}, gapRadius/diameter
	return d.dome(centre, diameter/2, up, 1-2*ratio*ratio)
}

// gapSphere needs only scores and the gap, and so is not confined to least squares.
func gapSphere(g sieve.Geometry) sieve.Plan {
	return sieve.Plan{Dynamic: true, Safe: func(l *sieve.Loop, among []int32) []int32 {
		l.Refresh(among)
		scale, radius := g.Ball(l.Lambda, l.Outside(among))
		return keep(l, among, func(block int32) float64 {
			return scale*l.Score(block) + l.Layout.Slope(block)*g.Norm(block)*radius
		})
	}}
}
