package advice

import (
	"maps"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/spell"
)

// An Input is a kind of figure that is only estimated.
type Input string

// The inputs. Further stops count as MTBF and MTTR, but breaks are certain.
const (
	Times Input = "times"
	CV    Input = "cv"
	MTBF  Input = "mtbf"
	MTTR  Input = "mttr"
)

// Inputs lists them.
func Inputs() []Input { return []Input{Times, CV, MTBF, MTTR} }

// A Spread gives the cv of the factor by which an input may be off: one for all stations, or one for each. What it lacks is as usual.
type Spread map[Input][]float64

// MaxSpread is the limit on a cv of a [Spread].
const MaxSpread = 2

// Of returns the cv for an input of a station.
func (s Spread) Of(input Input, station int) float64 {
	if given := s[input]; len(given) > 0 {
		return given[min(station, len(given)-1)]
	} else if input == Times {
		return 0.03
	}
	return 0.25
}

// Check returns a [*core.ParamError] unless the spread suits a line of so many stations.
func (s Spread) Check(stations int) error {
	for _, input := range slices.Sorted(maps.Keys(s)) {
		switch given := s[input]; {
		case !slices.Contains(Inputs(), input):
			return core.ParamErrorf("spread", "there is no input %q%s; the inputs are times, cv, mtbf and mttr", input, spell.Suggest(string(input), []string{"times", "cv", "mtbf", "mttr"}))
		case len(given) != 1 && len(given) != stations:
			return core.ParamErrorf("spread", "%s: got %d values, want one, or %d, one for each station", input, len(given), stations)
		case slices.ContainsFunc(given, func(cv float64) bool { return !(cv >= 0 && cv <= MaxSpread) }):
			return core.ParamErrorf("spread", "%s: want 0 to %d, such as 0.05 for five percent", input, MaxSpread)
		}
	}
	return nil
}
