package builtins

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/property"
)

const distributionDoc = "\n\nA distribution stands wherever a mean time does: in times, mtbf, mttr and stop.\nIt has .mean and .cv."

var timeBuiltins = []engine.Builtin{{
	Name: "stop", Topic: "Lines", Signature: "time, mtbf=None, parts=None, *, clock=False, every=None, start=0, switch=False, crew=None",
	Doc: `A further reason for a machine to stop, for the keyword stops.

  mtbf     a jam or a failure, after so much working time: a mean or a
           distribution. With clock=True it comes whether or not the machine works
  parts    a changeover or a tool change, in each machine's cycle that makes every
           parts-th part
  switch   a changeover before a cycle whose product is not that of the last
  every    a break of the whole station, at start, start + every, and so on

A number as time is the mean of an exponential time with mtbf, and else a
constant. With crew, the stop waits for a member of that crew. Breaks count as
resting, and other stops as down. A station has at most 16.`,
	Example: `shop = line(times=[50, 45], cv=0.1, stops=[[stop(600, parts=500)], [stop(45, mtbf=900)]])
print(shop.capacities)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return property.NewStop(core.Stop{
			Parts: engine.Optional(c, "parts", convert.AtLeast(1)), Clock: c.Bool("clock"), Every: engine.Optional(c, "every", convert.Positive),
			Start: c.Float("start"), Switch: c.Bool("switch"), Crew: engine.Optional(c, "crew", convert.String),
		}, c.Value("time"), c.Value("mtbf"))
	},
},
	distribution(core.Gamma, "mean, cv", "A gamma-distributed time; a cv of 0 is constant, and 1 exponential.", "50, 0.2"),
	distribution(core.Lognormal, "mean, cv", "A lognormal time, by its own mean and cv, not its logarithm's.", "50, 0.3"),
	distribution(core.Uniform, "low, high", "A time that is anywhere from low to high.", "45, 55"),
	distribution(core.Triangular, "low, mode, high", "A time from low to high that is most often near mode.", "40, 45, 70"),
	distribution(core.Weibull, "mean, shape", "A Weibull time; a shape above 1 is that of wear, and 1 exponential.", "3600, 2"),
	distribution(core.Samples, "values", "A time drawn from up to 1,000,000 measured values, each equally likely.", "[48, 51, 47, 95]"),
}

func distribution(family core.Family, signature, summary, example string) engine.Builtin {
	return engine.Builtin{
		Name: string(family), Topic: "Lines", Signature: signature, Doc: summary + distributionDoc,
		Example: fmt.Sprintf("print(line(times=[%s(%s), 50]).cv)", family, example),
		Run: func(c *engine.Call) (starlark.Value, error) {
			var parameters []float64
			for name := range strings.SplitSeq(signature, ", ") {
				if family == core.Samples {
					parameters = engine.Read(c, name, convert.EachOf("value", convert.Float))
				} else {
					parameters = append(parameters, c.Float(name))
				}
			}
			d, err := core.NewDistribution(family, parameters...)
			return property.Distribution{Distribution: d}, err
		},
	}
}
