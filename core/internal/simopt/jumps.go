package simopt

import (
	"context"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

// Beside a batch, each slot is worth more than the one before until the buffer holds a whole batch. The best
// allocation then fills some such buffers and starves others, and no path of single slots leads uphill to it.

const (
	jumpShare    = 0.35 // of a search's work
	jumpRounds   = 8
	mostPartners = 3
	leastHalved  = 12 // slots
	leastBatch   = 3  // single slots reach the smaller ones
)

// Jumps reports whether the line has such batches. Slots then cannot be added or taken in proportion.
func (o *Optimizer) Jumps() bool { return o.largestBatch() >= leastBatch }

func (o *Optimizer) largestBatch() (parts int) {
	for i := range o.line.Len() {
		parts = max(parts, o.line.Station(i).Batch)
	}
	return parts
}

func (o *Optimizer) batchesBeside(buffer int) (batches []int) {
	for _, i := range slices.Concat(o.line.Buffer(buffer).Givers, o.line.Buffer(buffer).Takers) {
		if batch := o.line.Station(i).Batch; batch >= leastBatch {
			batches = append(batches, batch)
		}
	}
	return batches
}

// wholeBatches returns the sizes next above and below the present one at which buffer i holds whole batches of
// a neighbour, with or without the part that waits on a machine. It returns nil if neither works in batches.
func (o *Optimizer) wholeBatches(reg region.Region, i int) (sizes []int) {
	for _, batch := range o.batchesBeside(i) {
		below := o.best[i] / batch * batch
		if below == o.best[i] {
			sizes = append(sizes, below-batch)
		}
		for _, size := range []int{0, below, below + batch} {
			sizes = append(sizes, size, size-1)
		}
	}
	for n, size := range sizes {
		sizes[n] = int(reg.Clamp(i, float64(size)))
	}
	slices.Sort(sizes)
	return slices.DeleteFunc(slices.Compact(sizes), func(size int) bool { return size == o.best[i] })
}

// jumps returns the allocations that take a buffer to such a size, against all others or one nearby. As
// batches make buffers large, they also move half of what a buffer can spare. It goes through the
// buffers in a random order, until it has more than enough.
func (o *Optimizer) jumps(reg region.Region, enough int) (allocations [][]int) {
	add := func(buffers []int) {
		if buffers != nil && !slices.Equal(buffers, o.best) && !slices.ContainsFunc(allocations, func(known []int) bool { return slices.Equal(known, buffers) }) {
			allocations = append(allocations, buffers)
		}
	}
	kept := reg // in which the others keep the whole batches that they hold
	kept.Lower = slices.Clone(reg.Lower)
	for i, slots := range o.best {
		for _, batch := range o.batchesBeside(i) {
			kept.Lower[i] = max(kept.Lower[i], min((slots+1)/batch*batch, slots))
		}
	}
	for _, i := range o.random.Perm(len(o.best)) {
		if len(allocations) > enough {
			break
		}
		slots, sizes := o.best[i], o.wholeBatches(reg, i)
		for _, size := range sizes {
			add(withSize(reg, o.best, i, size))
			add(withSize(kept, o.best, i, size))
		}
		for _, j := range nearby(i, len(o.best), func(j int) bool { return o.best[j] > reg.Lower[j] }) {
			for _, size := range sizes {
				add(transfer(reg, o.best, j, i, float64(size-slots)))
			}
		}
		for _, j := range nearby(i, len(o.best), func(j int) bool { return o.wholeBatches(reg, j) != nil }) {
			for _, size := range sizes {
				add(transfer(reg, o.best, i, j, float64(slots-size)*reg.Price(i)/reg.Price(j)))
			}
			if loose := slots - reg.Lower[i]; loose >= leastHalved {
				add(transfer(reg, o.best, i, j, float64(loose/2)*reg.Price(i)/reg.Price(j)))
			}
		}
	}
	return allocations
}

// nearby returns the few buffers nearest to buffer i that suit.
func nearby(i, buffers int, suits func(j int) bool) (found []int) {
	for distance := 1; distance < buffers && len(found) < mostPartners; distance++ {
		for _, j := range []int{i - distance, i + distance} {
			if j >= 0 && j < buffers && suits(j) {
				found = append(found, j)
			}
		}
	}
	return found
}

// withSize returns buffers with the given size for buffer i, and the others in proportion, or nil if their bounds forbid that.
func withSize(r region.Region, buffers []int, i, size int) []int {
	r.Lower, r.Upper = slices.Clone(r.Lower), slices.Clone(r.Upper)
	if r.Lower[i], r.Upper[i] = size, size; r.Cost(r.Lower) > r.Total() || r.Cost(r.Upper) < r.Total() {
		return nil
	}
	return r.RoundNearest(r.Rescale(region.ShapeOf(buffers)))
}

// transfer returns buffers with up to the given slots more in one buffer, as far as it has room and another can pay for them, or nil.
func transfer(r region.Region, buffers []int, from, to int, slots float64) []int {
	if r.Price(from) == 0 || r.Price(to) == 0 || !(slots > 0) {
		return nil
	}
	shape, rate := region.ShapeOf(buffers), r.Price(to)/r.Price(from)
	moved := min(slots, float64(buffers[from]-r.Lower[from])/rate, float64(r.Upper[to]-buffers[to]))
	shape[from], shape[to] = shape[from]-float64(moved*rate), shape[to]+moved
	return r.RoundNearest(shape)
}

// jump races the best allocation against its jumps, or as many of them as the seconds allow, until none wins.
func (o *Optimizer) jump(ctx context.Context, reg region.Region, seconds float64) error {
	const stages, leastRivals, mostRivals = 6, 4, 200
	telling := int64(100 + 4*o.largestBatch()) // steps
	affordable := min(max(int(o.stepsFor(1, seconds/jumpRounds/stages)/telling), leastRivals), mostRivals)
	for round := 0; round < jumpRounds && seconds > 0; round++ {
		before, rivals := o.best, o.jumps(reg, 2*mostRivals)
		if len(rivals) == 0 {
			break
		}
		o.random.Shuffle(len(rivals), func(i, j int) { rivals[i], rivals[j] = rivals[j], rivals[i] })
		if _, err := o.race(ctx, slices.Insert(rivals[:min(len(rivals), affordable)], 0, before), seconds/jumpRounds); err != nil {
			return err
		}
		if !slices.Equal(before, o.best) {
			o.shape = region.ShapeOf(o.best)
		} else if len(rivals) <= affordable {
			break
		}
	}
	return nil
}
