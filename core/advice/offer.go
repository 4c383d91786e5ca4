package advice

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/search"
)

// A set has a byte for each option of a request: 1 if it is bought.
type set string

func (s set) has(n int) bool { return s[n] == 1 }

func (s set) toggled(n int) set { return s[:n] + set(rune(1-s[n])) + s[n+1:] }

// A basket is a set of options that go together, with what is known of it.
type basket struct {
	set        set
	cost       float64   // of the options
	capacities []float64 // logarithms of the line's, and of soft least values of its stations'
	shelf      shelf

	buffers    []int   // the best so far; nil until it has been run
	money      float64 // new, that they cost
	throughput float64
	score      float64
	samples    []sample
}

// needs returns the money in slots for a throughput, given what the basket's own took, as if its loss fell as one over the slots. It may be infinite.
func (b *basket) needs(money, throughput float64) float64 {
	const places = 2 // on the machines beside a buffer
	capacity, s := math.Exp(b.capacities[0]), b.shelf
	if b.throughput >= throughput && money == 0 {
		return 0
	}
	slots := (places+s.today+money/s.price)*max(capacity-b.throughput, 0)/(capacity-throughput) - places
	if capacity <= throughput || b.throughput < throughput && slots > 1.1*s.most {
		return math.Inf(1)
	}
	return max(slots-s.today, 0) * s.price
}

// A sample is the throughput of a brief run with some new money in slots.
type sample struct{ money, throughput float64 }

// A shelf says how many slots money buys.
type shelf struct{ today, most, price float64 } // the first two for the mean buffer; the last for a slot in each

// mostAdded is the slots that are added to the mean buffer. More gain nothing that a simulation could show.
const mostAdded = 2000

func (s shelf) slots(money float64) float64 { return min(s.today+money/s.price, s.most) }

// ample returns the money that buys all slots worth having.
func (s shelf) ample() float64 { return mostAdded * s.price }

// An offer knows the sets of a request's options.
type offer struct {
	*Request
	baskets map[set]*basket // nil if the options do not go together
	all     []*basket       // in the order in which they were met
}

func (o *offer) nothing() set { return set(strings.Repeat("\x00", len(o.Options))) }

func (o *offer) chosen(s set) (options []core.Option, cost float64) {
	for n, option := range o.Options {
		if s.has(n) {
			options, cost = append(options, option), cost+option.Cost
		}
	}
	return options, cost
}

// A variant is the request for the slots of a line with some options. None of its own is removed.
type variant struct {
	Request
	owned []int
}

func (o *offer) variant(s set) (v *variant, err error) {
	options, _ := o.chosen(s)
	v = &variant{Request: Request{Lower: o.Lower, Upper: o.Upper, Throughput: o.Throughput, Seed: o.Seed, Workers: 1}}
	if v.Line, err = o.Line.WithOptions(options); err != nil {
		return nil, err
	}
	if slices.Equal(v.Lower, o.Line.MinBuffers()) { // an option may change the line's limits
		v.Lower = nil
	}
	if slices.Equal(v.Upper, o.Line.MaxBuffers()) {
		v.Upper = nil
	}
	if v.Lower, v.Upper, err = search.Bounds(v.problem(0, nil)); err != nil {
		return nil, err
	}
	v.owned = owned(v.Line)
	for b, slots := range v.owned {
		v.Lower[b], v.Upper[b] = max(v.Lower[b], slots), max(v.Upper[b], slots)
	}
	return v, nil
}

// owned returns the slots that cost a line nothing more.
func owned(line *core.Line) []int {
	if line.Buffers() == nil {
		return line.LeastBuffers()
	}
	return line.Buffers()
}

// price returns the new money that an allocation takes.
func (v *variant) price(buffers []int) float64 { return v.Line.Cost(v.added(buffers)) }

func (v *variant) added(buffers []int) []int {
	added := slices.Clone(buffers)
	for b, slots := range v.owned {
		added[b] -= slots
	}
	return added
}

// budget returns that for all slots, if some money is spent beyond those that are required.
func (v *variant) budget(money float64) float64 { return v.Line.Cost(v.Lower) + max(money, 0) }

// place spends money on slots, by a rule of thumb.
func (v *variant) place(ctx context.Context, money float64) ([]int, error) {
	even, err := search.EvenCost(v.problem(0, nil), v.budget(money))
	if model := flow.NewModel(v.Line); err == nil && model.Holds() {
		for slots, least := core.Slots(even), core.Slots(v.Lower); slots > least; slots -= 1 + (slots-least)/16 {
			if spread := model.Spread(ctx, slots, v.Lower, v.Upper); v.allows(spread, money) {
				return spread, nil
			}
		}
	}
	return even, err
}

func (v *variant) allows(buffers []int, money float64) bool {
	for b, slots := range buffers {
		if slots < v.Lower[b] || slots > v.Upper[b] {
			return false
		}
	}
	return v.Line.Cost(buffers) <= v.budget(money)
}

// meet returns the basket of a set, or nil if its options do not go together. The slots that its line must add count in its cost.
func (o *offer) meet(s set) *basket {
	if b, known := o.baskets[s]; known {
		return b
	}
	v, err := o.variant(s)
	if o.baskets[s] = nil; err != nil {
		return nil
	}
	_, cost := o.chosen(s)
	b, buffers := &basket{set: s, cost: cost + v.price(v.Lower), capacities: []float64{math.Log(v.Line.Capacity())}}, float64(len(v.Lower))
	for _, power := range []float64{4, 12, 40} {
		sum := 1.0 // the line's own counts too, since a crew or the pallets may set it
		for _, capacity := range v.Line.Capacities() {
			sum += math.Pow(v.Line.Capacity()/capacity, power)
		}
		b.capacities = append(b.capacities, b.capacities[0]-math.Log(sum)/power)
	}
	b.shelf = shelf{float64(core.Slots(v.Lower)) / buffers, 0, max(v.Line.Cost(slices.Repeat([]int{1}, len(v.Lower))), math.SmallestNonzeroFloat64)}
	for i, most := range v.Upper {
		b.shelf.most += float64(min(most, v.Lower[i]+mostAdded)) / buffers
	}
	o.baskets[s], o.all = b, append(o.all, b)
	return b
}

// meetAll meets the sets within some money that add later options to one, and reports whether they are at most so many.
func (o *offer) meetAll(s set, from int, money float64, most int) bool {
	for n := from; n < len(s); n++ {
		more := s.toggled(n)
		if _, cost := o.chosen(more); cost > money {
			continue
		} else if o.meet(more) != nil && (len(o.all) > most || !o.meetAll(more, n+1, money, most)) {
			return false
		}
	}
	return true
}

// level meets the sets on the way of always adding what most raises a soft least capacity for its money. So it lifts many equal bottlenecks together.
func (o *offer) level(softness int, money float64) {
	for at := o.all[0]; at != nil; {
		var next *basket
		best := 0.0
		for n := range len(at.set) {
			if at.set.has(n) || at.cost+o.Options[n].Cost > money {
				continue
			} else if b := o.meet(at.set.toggled(n)); b != nil {
				if worth := (b.capacities[softness] - at.capacities[softness]) / max(b.cost-at.cost, 0); worth > best {
					next, best = b, worth
				}
			}
		}
		at = next
	}
}

// mutate meets a set near another: some options are dropped, and some are added in place of any that exclude them or take their money.
func (o *offer) mutate(s set, added int, money float64, random *rand.Rand) {
	drop := func() {
		for _, n := range random.Perm(len(s)) {
			if s.has(n) {
				s = s.toggled(n)
				return
			}
		}
	}
	for random.IntN(3) == 0 {
		drop()
	}
	for range added {
		n := random.IntN(len(s))
		for other := range len(s) {
			if s.has(other) && (other == n || o.meet(o.nothing().toggled(n).toggled(other)) == nil) {
				s = s.toggled(other)
			}
		}
		s = s.toggled(n)
	}
	for _, cost := o.chosen(s); cost > money; _, cost = o.chosen(s) {
		drop()
	}
	o.meet(s)
}
