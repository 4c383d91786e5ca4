package flow

import "math"

// A curve gives, for a birth-death chain on 0..height with a constant ratio,
// the probability of one end from the probability of the other.
type curve struct {
	height float64
	table  *table // nil unless the height is small and whole
}

func newCurve(height float64) curve { return curve{height, tableFor(height)} }

// at returns the probability of the other end and its derivative, for p > 0.
func (c *curve) at(p float64) (q, slope float64) {
	if i := segmentOf(p); c.table != nil && i < segments {
		x := offsetOf(p)
		return c.table[i].value(x), c.table[i].slope(x)
	}
	return solveCurve(c.height, p)
}

// solveCurve is curve.at without a table. It finds the logarithm u of the
// chain's ratio from 1/p = Σ exp(-ku), k = 0..m. The logarithm of that sum is
// convex in u, so Newton's method converges from anywhere.
func solveCurve(m, p float64) (q, slope float64) {
	if p >= 1 {
		return 0, 0
	}
	logP := math.Log(p)
	var u float64
	if p*(m+1) > 1 {
		u = -math.Log1p(-p) // the root for an endless chain
		if m*u > 45 {
			q = math.Exp(logP - m*u)
			return q, q * (1/p - m/(1-p))
		}
	}
	var depth float64 // the mean distance from the end that has probability p
	for range 100 {
		var logSum float64
		logSum, depth = geometricSum(m, u)
		step := (logSum + logP) / depth
		u += step
		if math.Abs(step*m) < 1e-8 {
			break
		}
	}
	q = 1 / (m + 1)
	if u != 0 {
		q = math.Expm1(u) / math.Expm1((m+1)*u)
	}
	return q, -q * (m - depth) / (p * depth)
}

// geometricSum returns the logarithm of Σ exp(-ku) over k = 0..m, and the mean
// of k under those weights.
func geometricSum(m, u float64) (logSum, mean float64) {
	if u == 0 {
		return math.Log1p(m), m / 2
	}
	v := math.Abs(u)
	one, all := -math.Expm1(-v), -math.Expm1(-(m+1)*v)
	logSum = math.Log(all / one)
	if (m+1)*v < nearBalance {
		mean = meanNearBalance(m, -v)
	} else {
		mean = (1-one)/one - (m+1)*(1-all)/all
	}
	if u < 0 {
		return logSum + m*v, m - mean
	}
	return logSum, mean
}

// Below this value of (m+1)·|u| the closed form of the mean cancels.
const nearBalance = 0.05

// meanNearBalance is the series for the mean of k = 0..m under weights exp(ku).
func meanNearBalance(m, u float64) float64 {
	n2, u2 := (m+1)*(m+1), u*u
	return m/2 + u*((n2-1)/12-u2*((n2*n2-1)/720-u2*(n2*n2*n2-1)/30240))
}

// meanPosition returns the mean state of a chain on 0..m whose ends have the
// probabilities empty and full.
func meanPosition(m, empty, full float64) float64 {
	switch {
	case empty >= 1:
		return 0
	case full >= 1:
		return m
	case (m+1)*math.Abs(full-empty) < nearBalance*(1-full):
		return meanNearBalance(m, math.Log1p((full-empty)/(1-full)))
	}
	return (1 - empty) * (1 - (m+1)*full) / (empty - full)
}

// heightFor returns the height of the chain whose ends have the positive
// probabilities p and q, from q/p = ((1-p)/(1-q))^height.
func heightFor(p, q float64) float64 {
	if p > q {
		p, q = q, p
	}
	switch {
	case q >= 1:
		return 0
	case p == q:
		return (1 - p) / p
	}
	return math.Log1p((q-p)/p) / math.Log1p((q-p)/(1-q))
}

// meanBetweenMargins returns the mean of clamp(n-margin, 0, inner) in the chain
// on 0..inner+2·margin whose ends have the probabilities empty and full.
func meanBetweenMargins(inner, margin, empty, full float64) float64 {
	if full > empty {
		return inner - meanBetweenMargins(inner, margin, full, empty)
	}
	if empty >= 1 {
		return 0
	}
	u := math.Log1p((empty - full) / (1 - empty))
	all, _ := geometricSum(inner+2*margin, u)
	within, mean := geometricSum(inner, u)
	above, _ := geometricSum(margin-1, u)
	return mean*math.Exp(within-margin*u-all) + inner*math.Exp(above-(margin+inner+1)*u-all)
}
