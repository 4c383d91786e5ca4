package advice_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// Of this line's allocations [11, 7] beats its neighbours, and is 22% below the best.
func TestAnOvenGetsRoomForAWholeBatch(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Time: 45, CV: 0.2}, {Time: 600, Batch: 12, Transit: 300}, {Time: 40, CV: 0.2}}))(t)
	priced := ref.Must(line.WithSlotCosts([]float64{1, 1.1}))(t)
	for _, r := range []advice.Request{{Line: line, Slots: new(18)}, {Line: line, Throughput: 52.0 / 3600}, {Line: priced, Budget: new(19.2)}} {
		r.Effort = 0.2
		if got := advise(t, r).Proposed.Buffers; !slices.Equal(got, []int{6, 12}) {
			t.Errorf("%+v: got %v", r, got)
		}
	}
}

// ovenLine draws steady stations with conveyors and a few batches of 3 to 12, and about the slots that those need.
func ovenLine(t testing.TB, seed uint64, k int) (_ *core.Line, slots int) {
	random, stations, needed := rand.New(rand.NewPCG(seed, 77)), make([]core.Station, k), k
	for i := range stations {
		s := &stations[i]
		if s.Time, s.CV = 0.7+0.3*random.Float64(), 0.3*random.Float64(); random.Float64() < 0.25 {
			s.MTBF, s.MTTR = 100, 2+5*random.Float64()
		}
		if i < k-1 && random.Float64() < 0.3 {
			s.Transit = 1 + 4*random.Float64()
			needed += int(s.Transit) + 1
		}
	}
	for range 1 + random.IntN(1+k/4) {
		if s := &stations[random.IntN(k)]; s.Batch == 0 {
			s.Batch = 3 + random.IntN(10)
			s.Time, needed = s.Time*float64(s.Batch), needed+2*s.Batch
		}
	}
	line := ref.Must(core.NewLine(stations))(t)
	return line, max(int(float64(needed)*(0.4+0.8*random.Float64())), core.Slots(line.LeastBuffers())+1)
}

// BenchmarkOvens gives the loss against enumeration up to four stations, and against annealing beyond. The jumps were tuned on seeds below 48.
func BenchmarkOvens(b *testing.B) {
	const first, lines, work = 600, 48, 4e6
	for b.Loop() {
		var sum, worst float64
		for seed := uint64(first); seed < first+lines; seed++ {
			line, slots := ovenLine(b, seed, []int{3, 4, 4, 6, 8, 12}[seed%6])
			p := search.Problem{Line: line, Slots: slots, Evaluator: sim.Evaluator{Parts: 12_000}}
			var best *search.Solution
			if line.Len() <= 4 {
				best = ref.Must(search.Enumerate(b.Context(), p, search.Settings{}))(b)
			} else {
				best = ref.Must(search.Anneal(b.Context(), p, search.AnnealSettings{Restarts: 2, Steps: 3 * line.Len(), Moves: search.BlockMoves}))(b)
			}
			advised := ref.Must(advice.Advise(b.Context(), advice.Request{Line: line, Slots: &slots}))(b).Proposed.Buffers
			loss := max(1-truth(b, line, advised, work).Throughput/truth(b, line, best.Buffers, work).Throughput, 0)
			sum, worst = sum+loss, max(worst, loss)
		}
		b.ReportMetric(100*sum/lines, "%-mean-loss")
		b.ReportMetric(100*worst, "%-worst-loss")
	}
}

func TestAWarmUpThatTakesAllTheWorkLeavesASearch(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Time: 1, CV: 0.3}, {Time: 1, CV: 0.3, Scrap: 0.01}, {Time: 1.1, CV: 0.3}}))(t)
	if a := advise(t, advice.Request{Line: line, Slots: new(4000), Effort: 1e-4}); core.Slots(a.Proposed.Buffers) != 4000 {
		t.Errorf("got %+v", a.Solution)
	}
}
