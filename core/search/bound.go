package search

import (
	"cmp"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/region"
)

const (
	exactGap        = 2e-10 // an allocation must be better by this much to count
	windowTolerance = 1e-4  // enough to tell whether a window beats the incumbent
	leafBatch       = 16
	climbReach      = 2      // of the climb that gives the first bound
	branchCost      = 100e-9 // the estimated seconds to look up a window
)

// branchAndBound finds the optimum of the Markov chain. It fixes the buffers in
// order, and drops a branch when some stretch of the fixed ones, taken as a line
// by itself, is no faster than the best: a line is never faster than a part of it.
// A stretch is a series without the other feeders and the pallets, which can only hold it up.
func (o *optimizer) branchAndBound(reg region.Region) error {
	line := o.run.Line
	if o.best.value*(1+4*exactGap) >= line.Capacity() {
		return nil
	}
	if err := o.climb(region.Product{reg}, 0, climbReach); err != nil {
		return err
	}
	if o.windows.known == nil {
		o.windows = newWindowBounds(line)
	}
	b := &brancher{optimizer: o, region: reg, buffers: slices.Clone(reg.Lower)}
	b.symmetric = o.windows.mirrors && isPalindrome(o.windows.kinds) && isPalindrome(reg.Lower) && isPalindrome(reg.Upper)
	if err := b.branch(0, reg.Slots, 0, 1); err != nil {
		return err
	}
	return b.flush()
}

type brancher struct {
	*optimizer
	region    region.Region
	symmetric bool // every allocation is as good as its mirror image
	buffers   []int
	leaves    [][]int
}

func (b *brancher) floor() float64 { return max(b.best.value*(1+exactGap), b.required) }

// branch places left slots from buffer i on. For progress, it covers the given
// share of the search, after the share that is done.
func (b *brancher) branch(i, left int, done, share float64) error {
	if i == len(b.buffers) {
		if b.symmetric && slices.Compare(b.buffers, reversed(b.buffers)) > 0 {
			return nil
		}
		if b.leaves = append(b.leaves, slices.Clone(b.buffers)); len(b.leaves) < leafBatch {
			return nil
		}
		b.run.advance(done)
		return b.flush()
	}
	least := max(b.region.Lower[i], left-core.Slots(b.region.Upper[i+1:]))
	most := min(b.region.Upper[i], left-core.Slots(b.region.Lower[i+1:]))
	share /= float64(most - least + 1)
	promising := false // more slots never hurt, so once true it stays true
	for slots := least; slots <= most; slots++ {
		b.buffers[i] = slots
		b.work += branchCost * float64(i+1)
		err := cmp.Or(b.ctx.Err(), b.checkWork())
		if err == nil && !promising {
			promising, err = b.promising(i)
		}
		if err == nil && promising {
			err = b.branch(i+1, left-slots, done+share*float64(slots-least), share)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// promising reports whether the windows that end at buffer i could beat the
// best. It leaves out the longest, which cost nearly as much as the whole line.
func (b *brancher) promising(i int) (bool, error) {
	longest := max(len(b.buffers)-2, 1)
	for first := i; first >= 0 && i-first < longest && b.run.Line.Next(first) == first+1; first-- {
		bound, err := b.windows.bound(b.tracker, first, b.buffers[first:i+1], b.floor())
		if err != nil || bound < b.floor() {
			return false, err
		}
	}
	return true, nil
}

func (b *brancher) flush() error {
	err := b.tryAll(b.leaves, b.floor())
	b.leaves = b.leaves[:0]
	return err
}

// windowBounds remembers upper bounds on the throughput of stretches of a line.
type windowBounds struct {
	line     *core.Line
	stations []core.Station // without names and feeds
	kinds    []int          // equal for stations that differ in name only
	mirrors  bool           // reversing a stretch keeps its throughput, as it does for single machines in a series without scrap or pallets
	known    map[string]windowBound
	scorers  map[[2]int]stretchScorer // by first station and length
}

type stretchScorer struct {
	core.Scorer
	stretch *core.Line
}

type windowBound struct {
	value float64
	tight bool
}

func newWindowBounds(line *core.Line) windowBounds {
	w := windowBounds{line: line, known: map[string]windowBound{}, scorers: map[[2]int]stretchScorer{}}
	w.mirrors = !line.Assembles() && line.Pallets() == 0 && !line.Has(func(s core.Station) bool { return s.Machines > 1 || s.Scrap > 0 })
	w.stations = line.Stations()
	for i := range w.stations {
		w.stations[i] = w.stations[i].Unlinked()
		w.kinds = append(w.kinds, slices.Index(w.stations, w.stations[i]))
	}
	return w
}

// bound returns an upper bound on the line's throughput from the stretch that begins at
// station first and has the given buffers. The bound is tight unless it is below floor.
func (w *windowBounds) bound(t *tracker, first int, buffers []int, floor float64) (float64, error) {
	last := first + len(buffers)
	survives := w.line.Yield(last) / (1 - w.stations[last].Scrap) // the scrap after the stretch
	bound, err := w.boundAlone(t, first, buffers, floor/survives)
	return bound * survives, err
}

func (w *windowBounds) boundAlone(t *tracker, first int, buffers []int, floor float64) (float64, error) {
	kinds := w.kinds[first : first+len(buffers)+1]
	key := string(appendKey(appendKey(nil, kinds), buffers))
	if w.mirrors {
		key = min(key, string(appendKey(appendKey(nil, reversed(kinds)), reversed(buffers))))
	}
	if known, ok := w.known[key]; ok && (known.tight || known.value < floor) {
		return known.value, nil
	}
	id, rough := [2]int{first, len(kinds)}, t.run.bounder.Within(windowTolerance)
	if w.scorers[id].Scorer == nil {
		stretch, err := core.NewLine(w.stations[first : first+len(kinds)])
		if err != nil {
			return 0, err
		}
		scorer, err := rough.NewScorer(t.ctx, stretch, buffers)
		if err != nil {
			return 0, err
		}
		w.scorers[id] = stretchScorer{scorer, stretch}
	}
	t.work += roughShare * rough.Cost(w.scorers[id].stretch, buffers)
	value, err := w.scorers[id].Throughput(t.ctx, buffers, floor/(1+windowTolerance/10))
	if value *= 1 + windowTolerance/10; err == nil {
		w.known[key] = windowBound{value, value >= floor}
	}
	return value, err
}

func reversed(numbers []int) []int {
	numbers = slices.Clone(numbers)
	slices.Reverse(numbers)
	return numbers
}

func isPalindrome(numbers []int) bool { return slices.Equal(numbers, reversed(numbers)) }
