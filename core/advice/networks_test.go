package advice_test

import (
	"fmt"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

// networkLoss reports by how much one allocation falls short of another.
func networkLoss(b *testing.B, line *core.Line, buffers, best []int) {
	const work = 1.2e8
	gain, halfWidth, err := sim.Gain(truth(b, line, buffers, work), truth(b, line, best, work))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(-100*gain, "%-loss")
	b.ReportMetric(100*halfWidth, "%-loss-error")
}

// BenchmarkAdviseNetwork gives the loss against the best allocation known.
func BenchmarkAdviseNetwork(b *testing.B) {
	for n, c := range ref.NetworkOptima(b) {
		b.Run(fmt.Sprintf("%d/people=%v", n, c.People), func(b *testing.B) {
			networkLoss(b, c.Line, timed(b, advice.Request{Line: c.Line, Slots: new(core.Slots(c.Best))}).Proposed.Buffers, c.Best)
		})
	}
}

// BenchmarkNetworkEffort gives what four times the effort gains on drawn networks.
func BenchmarkNetworkEffort(b *testing.B) {
	for seed := range uint64(6) {
		b.Run(fmt.Sprint(seed), func(b *testing.B) {
			line := ref.NewNetwork(b, seed%2 == 1, 5+int(seed), 500+seed)
			r := advice.Request{Line: line, Slots: new(4 * line.NumBuffers())}
			usual := timed(b, r).Proposed.Buffers
			r.Effort, r.Seed = 4, 1
			networkLoss(b, line, usual, ref.Must(advice.Advise(b.Context(), r))(b).Proposed.Buffers)
		})
	}
}
