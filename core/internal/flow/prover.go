package flow

import (
	"context"
	"errors"
	"slices"
)

// A Prover decides whether any allocation reaches a throughput.
//
// Less starvation is never worse for the rest of the line. So after each buffer
// it keeps a front: for each number of slots used so far, the least starvation.
// Only the cheapest few entries are computed. One more, the stand-in, has no
// starvation at all and so is at least as good as all that were left out. If
// the slots do not suffice even with stand-ins, that is a proof. If they suffice
// thanks to a stand-in, its front is widened and the pass repeated.
type Prover struct {
	model  *Model
	widths []int // kept between calls, which mostly need the same
	stride int   // the unit of widths
	fronts []front
	from   []int32 // for the entries of all fronts, the entry before

	// Effort is the work that is left, in table look-ups. Reach counts it down.
	Effort int64

	step frontStep
}

type front struct {
	first   int // the slots of its first entry, in strides above the lower bounds
	at      int // where its entries start in from
	standIn int // that entry's index, or -1
}

// A Question asks for an allocation of at most Slots that reaches Throughput.
type Question struct {
	Throughput   float64
	Slots        int
	Lower, Upper []int

	// With a Stride above 1, slots go out in lots of that size and each buffer
	// gets Stride-1 free. That is quicker, and "no" is still a proof, but an
	// allocation may be over budget.
	Stride int
}

// ErrEffort reports that a [Prover] has run out of effort or memory.
var ErrEffort = errors.New("the proof is too large")

const (
	firstWidth = 6
	maxEntries = 1 << 26
)

// NewProver returns a prover for m.
func (m *Model) NewProver() *Prover {
	return &Prover{model: m, fronts: make([]front, m.buffers()), widths: make([]int, m.buffers())}
}

// Reach returns an allocation with the fewest slots that answers q, or nil if there is none.
func (p *Prover) Reach(ctx context.Context, q Question) ([]int, error) {
	for i, width := range p.widths {
		p.widths[i] = max(width*p.stride/q.Stride, firstWidth)
	}
	p.stride = q.Stride
	for {
		if reached, err := p.pass(ctx, q); !reached {
			return nil, err
		}
		slots, entry, real := make([]int, len(p.fronts)), 0, true
		for i, f := range slices.Backward(p.fronts) {
			strides := f.first + entry
			if entry == f.standIn {
				p.widths[i], real = 2*p.widths[i], false
			}
			entry = int(p.from[f.at+entry])
			if i > 0 {
				strides -= p.fronts[i-1].first + entry
			}
			slots[i] = min(q.Lower[i]+(strides+1)*q.Stride-1, q.Upper[i])
		}
		if real {
			return slots, nil
		}
	}
}

// pass builds all fronts, and reports whether the last has an entry.
func (p *Prover) pass(ctx context.Context, q Question) (bool, error) {
	theta := q.Throughput / p.model.capacity
	if theta >= 1 {
		return false, nil
	}
	budget := q.Slots
	for _, lower := range q.Lower {
		budget -= lower
	}
	budget /= q.Stride
	p.from = p.from[:0]
	s := &p.step
	s.ctx, s.theta, s.stride = ctx, theta, q.Stride
	s.starved = append(s.starved[:0], 0)
	first := 0
	for i := range p.fronts {
		s.link, s.lower, s.upper = p.model.link(i), q.Lower[i], q.Upper[i]
		s.takeSources(p.model.slack(i, theta))
		allowed := p.model.slack(i+1, theta)
		least := s.fewestStrides(allowed)
		most := min(budget-first, len(s.spare)-1+s.maxStrides())
		if least > most {
			return false, nil
		}
		rows := min(p.widths[i], most-least+1)
		if p.Effort < 0 || len(p.from)+rows > maxEntries {
			return false, ErrEffort
		}
		p.Effort -= s.fill(least, rows)
		if err := ctx.Err(); err != nil {
			return false, err
		}

		f := front{at: len(p.from), standIn: -1}
		if end := slices.IndexFunc(s.starved, func(share float64) bool { return share <= negligible }); end >= 0 {
			s.starved, s.from = s.starved[:end+1], s.from[:end+1]
		} else if least+rows <= most {
			f.standIn = rows
			s.starved, s.from = append(s.starved, 0), append(s.from, int32(min(len(s.spare)-1, least+rows)))
		}
		skip := slices.IndexFunc(s.starved, func(share float64) bool { return share < allowed })
		if skip < 0 {
			return false, nil
		}
		first += least + skip
		f.first, f.standIn = first, max(-1, f.standIn-skip)
		s.starved = slices.Delete(s.starved, 0, skip)
		p.fronts[i], p.from = f, append(p.from, s.from[skip:]...)
	}
	return true, nil
}
