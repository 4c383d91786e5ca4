package reference

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
)

//go:embed real-lines.json
var storedRealLines []byte

// A RealCase is a made-up line that is like a real one, with slots to place.
type RealCase struct {
	Family string
	Line   *core.Line
	Slots  int
	Best   []int // from a long, independent search by simulation; nil if the case was drawn
}

// Name returns the family and the number of stations.
func (c RealCase) Name() string { return fmt.Sprintf("%s-%d", c.Family, c.Line.Len()) }

// RealCases returns the 22 lines whose best allocation is known. Nothing is tuned on them.
func RealCases(t T) (cases []RealCase) {
	var entries []struct {
		Family    string
		Slots     int
		BestKnown []int `json:"best_known"`
		Line      struct {
			Times, CV, MTBF, MTTR []float64
			Machines              []int
		}
	}
	if err := json.Unmarshal(storedRealLines, &entries); err != nil {
		t.Fatalf("%v", err)
	}
	for _, entry := range entries {
		stations := make([]core.Station, len(entry.Line.Times))
		for i, time := range entry.Line.Times {
			stations[i] = core.Station{Time: time, CV: entry.Line.CV[i], Machines: entry.Line.Machines[i], MTBF: entry.Line.MTBF[i], MTTR: entry.Line.MTTR[i]}
		}
		cases = append(cases, RealCase{entry.Family, Must(core.NewLine(stations))(t), entry.Slots, entry.BestKnown})
	}
	return cases
}

// Families are the kinds of [RealCase].
var Families = []string{"tight", "plant", "mixed", "crews", "bottlenecks"}

// NewRealCase draws a line of a family.
func NewRealCase(t T, family string, k int, seed uint64) RealCase {
	random := rand.New(rand.NewPCG(seed, uint64(k*len(family))))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	spread := func(low, high float64) float64 { return math.Exp(between(math.Log(low), math.Log(high))) }
	stations, slotsEach := make([]core.Station, k), 0.0
	for i := range stations {
		s, failing := core.Station{Time: between(0.9, 1.1), CV: 1}, 1.0
		switch family {
		case "tight":
			slotsEach, failing = between(0.5, 1.3), 0
		case "plant":
			slotsEach, s.CV, s.MTTR = between(2, 8), between(0, 0.4), between(3, 20)
		case "mixed":
			slotsEach, s.CV, s.MTTR = between(3, 12), between(0, 0.6), spread(1, 100)
		case "crews":
			s.Machines = 1 + random.IntN(4)
			slotsEach, failing, s.Time, s.CV, s.MTTR = between(1, 4), 0.6, float64(s.Machines)*between(0.85, 1.15), between(0, 1), spread(2, 50)
		case "bottlenecks":
			slotsEach, failing, s.CV, s.MTTR = between(1.5, 4.5), 0.45, []float64{0.1, 0.3, 1}[random.IntN(3)], spread(2, 40)
			if s.Time = 1; random.Float64() > 0.25 {
				s.Time = between(0.4, 0.85)
			}
		}
		if availability := between(0.85, 0.98); random.Float64() < failing {
			s.MTBF = s.MTTR * availability / (1 - availability)
		}
		stations[i] = s
	}
	return RealCase{Family: family, Line: Must(core.NewLine(stations))(t), Slots: int(slotsEach * float64(k-1))}
}
