package markov

import (
	"encoding/binary"
	"math"
)

// A sparse chain can have any jumps. They are stored as offsets, so the many
// states that have the same ones share a row.
type sparse struct {
	chainFacts
	states []int32 // each state's row
	rows   []row
	edges  []edge
}

type row struct {
	hold, departs float64
	start, end    int32 // its edges
}

type edge struct {
	offset      int
	probability float64
}

// A jump is a transition before its rate is turned into a probability.
type jump struct {
	offset  int
	rate    float64
	departs bool
}

// addRow stores the row with the given jumps, and returns its index.
func (c *sparse) addRow(jumps []jump) int32 {
	var total, leaving float64
	for _, j := range jumps {
		total += j.rate
		if j.departs {
			leaving += j.rate
		}
	}
	start := len(c.edges)
	for _, j := range jumps {
		c.edges = append(c.edges, edge{j.offset, j.rate / total})
	}
	c.degree = max(c.degree, len(jumps))
	c.rows = append(c.rows, row{1 / total, leaving / total, int32(start), int32(len(c.edges))})
	return int32(len(c.rows) - 1)
}

// A rowSharer gives the states their rows, and recognises equal ones.
type rowSharer struct {
	chain *sparse
	known map[string]int32
	key   []byte
}

// maxSharedRows bounds the memory spent on that.
const maxSharedRows = 1 << 16

func newRowSharer(c *sparse) *rowSharer {
	c.states = make([]int32, c.size)
	return &rowSharer{chain: c, known: map[string]int32{}}
}

func (r *rowSharer) set(state int, jumps []jump) {
	r.key = r.key[:0]
	for _, j := range jumps {
		rate := j.rate
		if j.departs {
			rate = -rate
		}
		r.key = binary.LittleEndian.AppendUint32(r.key, uint32(j.offset))
		r.key = binary.LittleEndian.AppendUint64(r.key, math.Float64bits(rate))
	}
	index, ok := r.known[string(r.key)]
	if !ok {
		if len(r.known) == maxSharedRows {
			clear(r.known)
		}
		index = r.chain.addRow(jumps)
		r.known[string(r.key)] = index
	}
	r.chain.states[state] = index
}

func (c *sparse) sweepBias(h []float64, clock, charge float64) {
	states, rows, edges := c.states[:len(h)], c.rows, c.edges
	for s := len(h) - 1; s >= 0; s-- {
		r := &rows[states[s]]
		sum := clock*r.hold - charge*r.departs
		for _, e := range edges[r.start:r.end] {
			sum += e.probability * h[s+e.offset]
		}
		h[s] = sum
	}
}

func (c *sparse) sweepMass(mass, times []float64) {
	states, rows, edges := c.states[:len(mass)], c.rows, c.edges
	for s := range mass {
		r, moving := &rows[states[s]], mass[s]
		mass[s] = 0
		for _, e := range edges[r.start:r.end] {
			mass[s+e.offset] += e.probability * moving
		}
		if times != nil {
			times[s] = moving * r.hold
		}
	}
}

func (c *sparse) eachEdge(visit func(from, to int, probability float64)) {
	for s, index := range c.states {
		for _, e := range c.edges[c.rows[index].start:c.rows[index].end] {
			visit(s, s+e.offset, e.probability)
		}
	}
}
