package builtins

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/table"
	"github.com/starline-lab/starline/starlib/internal/values"
)

var decisionBuiltins = []engine.Builtin{{
	Name: "advise", Topic: "Searches", Long: true,
	Signature: "line, slots=None, throughput=None, *, budget=None, lower=0, upper=None, seed=0, workers=None, effort=1, time_limit=None, spend=None, options=None",
	Doc: `Find the best allocation of the real line, as starline optimize does.

Give slots, a budget to spend on them, or a throughput to reach at the least
cost; or none of these to redistribute the line's own. A slot costs its buffer's
slot_costs, or 1. It proves the optimum with exact where that takes seconds, and
otherwise searches under simulate. effort scales the work.

spend is new money, for options and for more slots; none is removed. options with
a throughput reach that for the least. Both simulate, and prove nothing. .chosen
then has the options' names, .line has them applied, and .cost is the new money.

The solution also has .cost; .baseline, the evaluation of the present allocation or
else of an even split; .gain, the throughput over that, less 1; and .gain_error,
its 95% half-width from fresh, paired runs, or its bound under exact. If the
gain cannot be told from zero, the baseline is kept, and both are 0.` + searchDoc,
	Example: `shop = line(times=[50, 55, 48, 52], cv=0.3, mtbf=3600, mttr=[120, 600, 120, 240], buffers=4)
best = advise(shop)
print(best.buffers, "{:+.1%}".format(best.gain))`,
	Run: advise,
}, {
	Name: "option", Topic: "Searches", Signature: "name, cost, station=None, **changes",
	Doc: `Describe a change that can be bought, for the options of advise.

The station is a name or an index. The changes are keywords of station or, without
a station, of line; crews that are not named stay as they are. Options that set the
same thing exclude each other. None may add or remove a buffer.`,
	Example: `shop = line(times=[50, 60, 59], names=["Saw", "Turn", "Mill"], cv=0.2, buffers=2, slot_costs=900)
best = advise(shop, spend=30000, effort=0.05, options=[
    option("Second saw", 25000, "Saw", machines=2),
    option("Better inserts", 14000, "Turn", time=50),
    option("New fixture", 15000, "Mill", time=50)])
print(best.chosen, best.cost)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		name, cost := c.String("name"), c.Float("cost")
		if c.Err() != nil {
			return nil, c.Err()
		}
		return property.NewOption(name, cost, c.Value("station"), c.Kwargs)
	},
}, {
	Name: "improvements", Topic: "Searches", Long: true,
	Signature: "line, buffers=None, by=0.1, *, seed=0, workers=None, effort=1",
	Doc: `Rank what each change to one station would gain.

The table has the columns station (an index), name, change, gain (a fraction of
the throughput) and error, with the greatest gain first. The changes are:

  time, mttr, scrap   less by the fraction by
  stops               the times of the further stops but breaks, likewise
  mtbf                more by that fraction
  machine             one more machine
  slot                one more slot after the station; where stations name
                      their buffers, name is the buffer's
  crew                one more member; name is the crew's, and station None

It uses exact where that takes seconds, and error is then a bound. Otherwise it
uses paired runs, and with 95% confidence all gains lie within their errors.`,
	Example: `shop = line(times=[50, 55, 48], mtbf=[None, 3600, None], mttr=600, buffers=4)
for row in improvements(shop)[:3]:
    print(row["station"], row["change"], "{:+.1%}".format(row["gain"]))`,
	Run: improvements,
}, {
	Name: "sensitivity", Topic: "Searches", Long: true,
	Signature: "line, buffers, against=None, *, spread=None, seed=0, workers=None, effort=1",
	Doc: `Say what an allocation gains if the line's figures are only estimates.

It draws plausible lines, and on each measures the gain of buffers over against,
by default the line's own. Each input of each station gets its own lognormal
factor with mean 1. spread is the factors' cv: one number, a list by station, or
a dict of those that overrides {"times": 0.03, "cv": 0.25, "mtbf": 0.25, "mttr": 0.25}.
Further stops count as mtbf and mttr, but breaks are certain.

  low, high   the gain's 5th and 95th percentiles, without the simulation's noise
  chance      the share of the lines on which it gains
  inputs      a table of station, name, input and share of the gain's variance,
              the greatest first: what to measure next

It also has .throughput_low and .throughput_high, and the number of .lines.`,
	Example: `shop = line(times=[50, 55, 48, 52], cv=0.3, mtbf=3600, mttr=[120, 600, 120, 240], buffers=4)
print(sensitivity(shop, [5, 5, 2], spread={"times": 0.05}))`,
	Run: sensitivity,
}}

func advise(c *engine.Call) (starlark.Value, error) {
	p := readRegion(c, 0)
	request := advice.Request{
		Line: p.Line, Lower: p.Lower, Upper: p.Upper, Throughput: engine.Optional(c, "throughput", convert.Positive), Seed: engine.Read(c, "seed", convert.Seed),
		Workers: c.Workers(), Effort: engine.Read(c, "effort", convert.Positive), TimeLimit: engine.Optional(c, "time_limit", toDuration),
	}
	if c.Has("slots") {
		request.Slots = new(c.Int("slots"))
	}
	if c.Has("budget") {
		request.Budget = new(c.Float("budget"))
	}
	if c.Has("spend") {
		request.Spend = new(c.Float("spend"))
	}
	if request.Options = engine.Optional(c, "options", property.OptionsFor(p.Line)); c.Err() != nil {
		return nil, c.Err()
	}
	for _, option := range request.Options {
		if reflect.DeepEqual(option.Line.Spec(), p.Line.Spec()) {
			c.Warn(fmt.Sprintf("the option %q changes nothing in this line; note that a distribution keeps its own cv", option.Name))
		}
	}
	a, err := advice.Advise(c.Context(), request)
	if a == nil {
		return keep(c, nil, false, err)
	}
	if err == nil {
		warnIfShort(c, "advise", a.Solution, request.Throughput)
		warnIfUnsettled(c, a.Proposed, a.Baseline)
	}
	return keep(c, values.Solution{Solution: a.Solution, Advice: a}, true, err)
}

func improvements(c *engine.Call) (starlark.Value, error) {
	line := values.ReadLine(c, "line")
	survey := advice.Survey{
		Line: line, Buffers: values.ReadBuffers(c, "buffers", line), By: engine.Read(c, "by", convert.Positive),
		Seed: engine.Read(c, "seed", convert.Seed), Workers: c.Workers(), Effort: engine.Read(c, "effort", convert.Positive),
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	ranking, err := advice.Improvements(c.Context(), survey)
	if err != nil {
		return nil, err
	}
	if ranking.Warning != "" {
		c.Warn(ranking.Warning)
	}
	t := table.New("station", "name", "change", "gain", "error")
	for _, row := range ranking.Improvements {
		t.Add(convert.When(row.Station >= 0, starlark.MakeInt(row.Station)), starlark.String(row.Name(line)), starlark.String(row.Change),
			starlark.Float(row.Gain), starlark.Float(row.Error))
	}
	return values.Table{Table: t}, nil
}

func sensitivity(c *engine.Call) (starlark.Value, error) {
	line := values.ReadLine(c, "line")
	doubt := advice.Doubt{
		Line: line, Buffers: values.ReadBuffers(c, "buffers", line), Against: values.ReadBuffers(c, "against", line), Spread: engine.Optional(c, "spread", toSpread),
		Seed: engine.Read(c, "seed", convert.Seed), Workers: c.Workers(), Effort: engine.Read(c, "effort", convert.Positive),
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	s, err := advice.Sensitivities(c.Context(), doubt)
	return values.Sensitivity{Line: line, Sensitivity: s}, err
}

// toSpread accepts a number or a list for all inputs, or a dict of those by input.
func toSpread(v starlark.Value) (spread advice.Spread, err error) {
	given, spread := map[advice.Input]starlark.Value{}, advice.Spread{}
	if dict, ok := v.(*starlark.Dict); ok {
		for key, value := range dict.Entries() {
			given[advice.Input(plain.Label(key))] = value
		}
	} else {
		for _, input := range advice.Inputs() {
			given[input] = v
		}
	}
	for _, input := range slices.Sorted(maps.Keys(given)) {
		if spread[input], err = toNumbers(given[input]); err != nil {
			return nil, fmt.Errorf("%s: %w", input, err)
		}
	}
	return spread, nil
}
