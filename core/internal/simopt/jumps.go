package simopt

import (
	"context"
	"slices"
)

// Beside a batch, each slot is worth more than the one before until the buffer holds a whole batch. The best
// allocation then fills some such buffers and starves others, and no path of single slots leads uphill to it.

const (
	jumpShare  = 0.3 // of a search's work
	jumpRounds = 4
	mostDonors = 3
	leastBatch = 3 // single slots reach the smaller ones
)

// Jumps reports whether the line has such batches. Slots then cannot be added or taken in proportion.
func (o *Optimizer) Jumps() bool { return o.largestBatch() >= leastBatch }

func (o *Optimizer) largestBatch() (parts int) {
	for i := range o.model.Line.Len() {
		parts = max(parts, o.model.Line.Station(i).Batch)
	}
	return parts
}

// wholeBatches returns the sizes next above and below the present one at which buffer i holds whole batches of
// a neighbour, with or without the part that waits on a machine. It returns nil if neither works in batches.
func (o *Optimizer) wholeBatches(reg Region, i int) (sizes []int) {
	line := o.model.Line
	for _, batch := range []int{line.Station(i).Batch, line.Station(line.Next(i)).Batch} {
		if batch < leastBatch {
			continue
		}
		below := o.best[i] / batch * batch
		if below == o.best[i] {
			sizes = append(sizes, below-batch)
		}
		for _, size := range []int{0, below, below + batch} {
			sizes = append(sizes, size, size-1)
		}
	}
	for n, size := range sizes {
		sizes[n] = int(reg.clamp(i, float64(size)))
	}
	slices.Sort(sizes)
	return slices.DeleteFunc(slices.Compact(sizes), func(size int) bool { return size == o.best[i] })
}

// jumps returns the allocations that take a buffer to such a size, at the expense of all others or of one nearby.
func (o *Optimizer) jumps(reg Region) (allocations [][]int) {
	add := func(buffers []int) {
		if buffers != nil && !slices.Equal(buffers, o.best) && !slices.ContainsFunc(allocations, func(known []int) bool { return slices.Equal(known, buffers) }) {
			allocations = append(allocations, buffers)
		}
	}
	for i := range o.best {
		for _, size := range o.wholeBatches(reg, i) {
			add(reg.withSize(o.best, i, size))
			for distance, donors := 1, 0; size > o.best[i] && distance < len(o.best) && donors < mostDonors; distance++ {
				for _, j := range []int{i - distance, i + distance} {
					if j >= 0 && j < len(o.best) && o.best[j] > reg.Lower[j] {
						add(reg.transfer(o.best, j, i, size-o.best[i]))
						donors++
					}
				}
			}
		}
	}
	return allocations
}

// withSize returns buffers with the given size for buffer i, and the others in proportion, or nil if their bounds forbid that.
func (r Region) withSize(buffers []int, i, size int) []int {
	r.Lower, r.Upper = slices.Clone(r.Lower), slices.Clone(r.Upper)
	r.Lower[i], r.Upper[i] = size, size
	least, most := 0.0, 0.0
	for j := range buffers {
		least, most = least+float64(r.price(j)*float64(r.Lower[j])), most+float64(r.price(j)*float64(r.Upper[j]))
	}
	if least > r.total() || most < r.total() {
		return nil
	}
	return r.roundNearest(r.rescale(shapeOf(buffers)))
}

// transfer returns buffers with up to the given slots more in one buffer, as far as another can pay for them.
func (r Region) transfer(buffers []int, from, to, slots int) []int {
	if r.price(from) == 0 || r.price(to) == 0 {
		return nil
	}
	shape, rate := shapeOf(buffers), r.price(to)/r.price(from)
	moved := min(float64(slots), float64(buffers[from]-r.Lower[from])/rate)
	shape[from], shape[to] = shape[from]-float64(moved*rate), shape[to]+moved
	return r.roundNearest(shape)
}

func shapeOf(buffers []int) (shape []float64) {
	for _, slots := range buffers {
		shape = append(shape, float64(slots))
	}
	return shape
}

// jump races the best allocation against its jumps, or as many of them as the seconds allow, until none wins.
func (o *Optimizer) jump(ctx context.Context, reg Region, seconds float64) error {
	const stages, leastRivals = 6, 4
	telling := int64(100 + 10*o.largestBatch()) // steps
	for round := 0; round < jumpRounds; round++ {
		before, rivals := o.best, o.jumps(reg)
		if len(rivals) == 0 {
			break
		}
		affordable := max(int(o.stepsFor(1, seconds/jumpRounds/stages)/telling), leastRivals)
		o.random.Shuffle(len(rivals), func(i, j int) { rivals[i], rivals[j] = rivals[j], rivals[i] })
		if _, err := o.race(ctx, slices.Insert(rivals[:min(len(rivals), affordable)], 0, before), seconds/jumpRounds); err != nil {
			return err
		}
		if !slices.Equal(before, o.best) {
			o.shape = shapeOf(o.best)
		} else if len(rivals) <= affordable {
			break
		}
	}
	return nil
}
