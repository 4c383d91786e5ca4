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

// A Distribution is what gamma, lognormal, uniform, triangular, weibull and samples make.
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

// NewStop gives a stop its times. A number is the mean of an exponential time for a failure, and else a constant.
func NewStop(stop core.Stop, duration, mtbf starlark.Value) (Stop, error) {
	between, err := convert.OrNone(toTime(convert.Positive))(mtbf)
	if stop.MTBF, stop.Uptime = between.mean, between.distribution; err != nil {
		return Stop{}, &core.ParamError{Param: "mtbf", Cause: err}
	}
	t, err := toTime(convert.Positive)(duration)
	if stop.Time = t.distribution; err == nil && stop.Time.IsZero() {
		stop.Time, err = core.NewDistribution(core.Gamma, t.mean, usualCV(stop))
	}
	if err != nil {
		return Stop{}, &core.ParamError{Param: "time", Cause: err}
	}
	return Stop{stop}, stop.Check()
}

func usualCV(s core.Stop) float64 {
	if s.MTBF > 0 {
		return 1
	}
	return 0
}

// hasUsualTime reports whether a plain number gives the stop's time.
func hasUsualTime(s core.Stop) bool {
	return s.Time.Family() == core.Gamma && s.Time.CV() == usualCV(s)
}

// arguments are those of stop, by name.
func (s Stop) arguments() map[string]starlark.Value {
	var time starlark.Value = Distribution{s.Time}
	if hasUsualTime(s.Stop) {
		time = starlark.Float(s.Time.Mean())
	}
	return map[string]starlark.Value{
		"time": time, "mtbf": convert.When(s.MTBF > 0, timeValue(s.MTBF, s.Uptime)), "parts": convert.When(s.Parts > 0, starlark.MakeInt(s.Parts)),
		"clock": starlark.Bool(s.Clock), "every": convert.When(s.Every > 0, starlark.Float(s.Every)), "start": starlark.Float(s.Start),
		"switch": starlark.Bool(s.Switch), "crew": convert.When(s.Crew != "", starlark.String(s.Crew)),
	}
}

// String is the call that makes it.
func (s Stop) String() string {
	var texts []string
	arguments := s.arguments()
	for _, name := range s.AttrNames() {
		if text, _ := pyfmt.Repr(arguments[name]); arguments[name].Truth() { // it is not deep
			texts = append(texts, strings.TrimPrefix(name+"="+text, "time="))
		}
	}
	return "stop(" + strings.Join(texts, ", ") + ")"
}

func (s Stop) Attr(name string) (starlark.Value, error) { return s.arguments()[name], nil }

func (Stop) AttrNames() []string {
	return []string{"time", "mtbf", "parts", "clock", "every", "start", "switch", "crew"}
}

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
