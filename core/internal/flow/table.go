package flow

import (
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"
)

// A table holds one curve as polynomials, which agree with it to rounding
// error and are some 25 times faster. Each power of two of the argument has 16
// segments, so the leading bits of a float select one.
type table [segments]segment

const (
	segmentBits    = 4
	segments       = 20 << segmentBits // arguments from 2^-20 to 1
	offsetBits     = 52 - segmentBits
	lastSegmentKey = 1023<<segmentBits - 1
	maxTableHeight = 258
)

// A segment holds the coefficients of a polynomial in the distance from its middle.
type segment [8]float64

// segmentOf returns the index for p, which is out of range unless 2^-20 <= p < 1.
func segmentOf(p float64) uint64 { return lastSegmentKey - math.Float64bits(p)>>offsetBits }

// offsetOf returns the distance of p from the middle of its segment.
func offsetOf(p float64) float64 {
	return p - math.Float64frombits(math.Float64bits(p)&^(1<<offsetBits-1)|1<<(offsetBits-1))
}

// Estrin's scheme shortens the chain of dependent operations, which limits a pass.
func (c *segment) value(x float64) float64 {
	x2 := x * x
	return (c[0] + c[1]*x + x2*(c[2]+c[3]*x)) + x2*x2*(c[4]+c[5]*x+x2*(c[6]+c[7]*x))
}

func (c *segment) slope(x float64) float64 {
	x2 := x * x
	return (c[1] + 2*c[2]*x + x2*(3*c[3]+4*c[4]*x)) + x2*x2*(5*c[5]+6*c[6]*x+7*c[7]*x2)
}

var tables [maxTableHeight + 1]atomic.Pointer[table]

// tableFor returns the shared table for height, built on first use, or nil.
func tableFor(height float64) *table {
	if height > maxTableHeight || height != math.Trunc(height) {
		return nil
	}
	shared := &tables[int(height)]
	t := shared.Load()
	if t == nil {
		t = buildTable(height)
		shared.Store(t)
	}
	return t
}

// chebyshev returns the interpolation nodes on [-1, 1] and the matrix that
// turns values at them into a polynomial's coefficients.
var chebyshev = sync.OnceValues(func() (nodes segment, fit *mat.Dense) {
	n := len(nodes)
	powers := mat.NewDense(n, n, nil)
	for i := range nodes {
		nodes[i] = math.Cos(math.Pi * (float64(i) + 0.5) / float64(n))
		for j := range n {
			powers.Set(i, j, math.Pow(nodes[i], float64(j)))
		}
	}
	fit = new(mat.Dense)
	if err := fit.Inverse(powers); err != nil {
		panic(err) // the nodes are distinct
	}
	return nodes, fit
})

func buildTable(height float64) *table {
	nodes, fit := chebyshev()
	t := new(table)
	for i := range t {
		start := uint64(lastSegmentKey-i) << offsetBits
		middle := math.Float64frombits(start | 1<<(offsetBits-1))
		radius := middle - math.Float64frombits(start)
		// Fitting the rise over the middle keeps the matrix's rounding out of the sum.
		centre, _ := solveCurve(height, middle)
		var rises segment
		for j, node := range nodes {
			q, _ := solveCurve(height, middle+radius*node)
			rises[j] = q - centre
		}
		scale := 1.0
		for power := range t[i] {
			for j, rise := range rises {
				t[i][power] += fit.At(power, j) * rise * scale
			}
			scale /= radius
		}
		t[i][0] += centre
	}
	return t
}
