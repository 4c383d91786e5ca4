// Package reference serves tests only: values from an independent
// implementation, random lines, and the plain solvers that benchmarks measure against.
package reference

import (
	_ "embed"
	"encoding/json"
	"math"
	"testing"

	"github.com/starline-lab/starline/core"
)

//go:embed reference.json
var stored []byte

// A Case is a line with an allocation and its measures, good to 1e-9.
type Case struct {
	Rates, MTBF, MTTR                    []float64
	Machines, Phases, Buffers            []int
	Slots, States                        int
	Throughput, WIP                      float64
	Levels, Busy, Blocked, Starved, Down []float64
}

// Cases returns one group of cases, such as "exact" or "optimum_decompose".
func Cases(t testing.TB, group string) []Case {
	t.Helper()
	var groups map[string]json.RawMessage
	var cases []Case
	if err := json.Unmarshal(stored, &groups); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(groups[group], &cases); err != nil || len(cases) == 0 {
		t.Fatalf("group %q has no cases: %v", group, err)
	}
	return cases
}

// Line returns the case's line.
func (c Case) Line(t testing.TB) *core.Line {
	stations := make([]core.Station, len(c.Rates))
	for i, rate := range c.Rates {
		stations[i] = core.Exponential(rate)
		if c.Machines != nil {
			stations[i].Machines = c.Machines[i]
		}
		if c.Phases != nil {
			stations[i].CV = 1 / math.Sqrt(float64(c.Phases[i]))
		}
		if c.MTBF != nil {
			stations[i].MTBF, stations[i].MTTR = c.MTBF[i], c.MTTR[i]
		}
	}
	return Must(core.NewLine(stations))(t)
}

// Evaluation returns the case's measures.
func (c Case) Evaluation() *core.Evaluation {
	return &core.Evaluation{
		Throughput: c.Throughput, WIP: c.WIP, Sojourn: c.WIP / c.Throughput, Levels: c.Levels,
		Busy: c.Busy, Blocked: c.Blocked, Starved: c.Starved, Down: c.Down,
	}
}
