package property

import (
	"fmt"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Distribution is what gamma, lognormal, uniform, triangular and samples make.
type Distribution struct{ core.Distribution }

// String is the call that makes it.
func (d Distribution) String() string {
	var arguments []string
	for _, x := range d.Parameters() {
		arguments = append(arguments, pyfmt.Float(x))
	}
	if d.Family() == core.Samples {
		return "samples([" + strings.Join(arguments, ", ") + "])"
	}
	return string(d.Family()) + "(" + strings.Join(arguments, ", ") + ")"
}

// brief is String for people.
func (d Distribution) brief() string {
	if d.Family() == core.Samples {
		return fmt.Sprintf("from %s", render.Count(int64(len(d.Parameters())), "sample"))
	}
	var arguments []string
	for _, x := range d.Parameters() {
		arguments = append(arguments, strconv.FormatFloat(x, 'g', 6, 64))
	}
	return string(d.Family()) + "(" + strings.Join(arguments, ", ") + ")"
}

func (d Distribution) Attr(name string) (starlark.Value, error) {
	return map[string]starlark.Value{"mean": starlark.Float(d.Mean()), "cv": starlark.Float(d.CV())}[name], nil
}

func (Distribution) AttrNames() []string     { return []string{"cv", "mean"} }
func (Distribution) Type() string            { return "distribution" }
func (Distribution) Freeze()                 {}
func (Distribution) Truth() starlark.Bool    { return true }
func (d Distribution) Hash() (uint32, error) { return starlark.Float(d.Mean()).Hash() }

// MarshalJSON gives the call.
func (d Distribution) MarshalJSON() ([]byte, error) { return plain.JSON(d) }

// A Stop is what stop makes.
type Stop struct{ core.Stop }

// NewStop takes a number for the mean of an exponential time with an mtbf, and for a constant with parts.
func NewStop(duration starlark.Value, mtbf float64, parts int) (Stop, error) {
	t, err := toTime(convert.Positive)(duration)
	if err == nil && t.distribution.IsZero() {
		t.distribution, err = core.NewDistribution(core.Gamma, t.mean, usualCV(parts))
	}
	if err != nil {
		return Stop{}, &core.ParamError{Param: "time", Cause: err}
	}
	stop := core.Stop{Time: t.distribution, MTBF: mtbf, Parts: parts}
	return Stop{stop}, stop.Check()
}

func usualCV(parts int) float64 { return float64(1 - min(parts, 1)) }

// hasUsualTime reports whether a plain number gives the stop's time.
func hasUsualTime(s core.Stop) bool {
	return s.Time.Family() == core.Gamma && s.Time.CV() == usualCV(s.Parts)
}

func (s Stop) time() starlark.Value {
	if hasUsualTime(s.Stop) {
		return starlark.Float(s.Time.Mean())
	}
	return Distribution{s.Time}
}

// String is the call that makes it.
func (s Stop) String() string {
	time, _ := pyfmt.Repr(s.time()) // it is not deep
	if s.Parts > 0 {
		return fmt.Sprintf("stop(%s, parts=%d)", time, s.Parts)
	}
	return fmt.Sprintf("stop(%s, mtbf=%s)", time, pyfmt.Float(s.MTBF))
}

func (s Stop) Attr(name string) (starlark.Value, error) {
	return map[string]starlark.Value{
		"time": s.time(), "mtbf": convert.When(s.Parts == 0, starlark.Float(s.MTBF)), "parts": convert.When(s.Parts > 0, starlark.MakeInt(s.Parts)),
	}[name], nil
}

func (Stop) AttrNames() []string     { return []string{"mtbf", "parts", "time"} }
func (Stop) Type() string            { return "stop" }
func (Stop) Freeze()                 {}
func (Stop) Truth() starlark.Bool    { return true }
func (s Stop) Hash() (uint32, error) { return starlark.Float(s.Time.Mean()).Hash() }

// MarshalJSON gives the call.
func (s Stop) MarshalJSON() ([]byte, error) { return plain.JSON(s) }

// A time is a mean, with its distribution if one was given.
type time struct {
	mean         float64
	distribution core.Distribution
}

// toTime accepts a distribution, or what number accepts.
func toTime(number convert.Func[float64]) convert.Func[time] {
	return func(v starlark.Value) (time, error) {
		if d, ok := v.(Distribution); ok {
			return time{d.Mean(), d.Distribution}, nil
		}
		mean, err := number(v)
		return time{mean: mean}, err
	}
}

func timeValue(mean float64, distribution core.Distribution) starlark.Value {
	if distribution.IsZero() {
		return starlark.Float(mean)
	}
	return Distribution{distribution}
}

func stationStops(s core.Station) starlark.Value {
	return convert.ListOf(s.Stops.List(), func(stop core.Stop) starlark.Value { return Stop{stop} })
}

// setStops takes a list for each station, or one stop or None for a station or for all.
var setStops = setEach(func(v starlark.Value) (core.Stops, error) {
	toStop := func(v starlark.Value) (core.Stop, error) {
		stop, err := convert.As[Stop]("a stop, such as stop(45, mtbf=900)")(v)
		return stop.Stop, err
	}
	if _, isList := v.(starlark.Iterable); !isList && v != starlark.None {
		v = starlark.Tuple{v}
	}
	stops, err := convert.OrNone(convert.EachOf("stop", toStop))(v)
	if err != nil {
		return core.Stops{}, err
	}
	return core.NewStops(stops...)
}, func(s *core.Station, stops core.Stops) { s.Stops = stops })
