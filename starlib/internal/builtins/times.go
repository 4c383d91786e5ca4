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

const distributionDoc = "\n\nA distribution stands wherever a mean time does: in times, in mttr and in stop.\nIt has .mean and .cv."

var timeBuiltins = []engine.Builtin{{
	Name: "stop", Topic: "Lines", Signature: "time, mtbf=None, parts=None",
	Doc: `A further reason for a machine to stop, for the keyword stops of line.

With mtbf it is a jam or a failure, after an exponential working time, and a
number as time is the mean of an exponential time. With parts it is a changeover
or a tool change, in each machine's cycle that makes every parts-th part, and a
number is a constant. Stops count as down. A station has at most 16.`,
	Example: `shop = line(times=[50, 45], cv=0.1, stops=[[stop(600, parts=500)], [stop(45, mtbf=900)]])
print(shop.capacities)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return property.NewStop(c.Value("time"), engine.Optional(c, "mtbf", convert.Positive), engine.Optional(c, "parts", convert.AtLeast(1)))
	},
},
	distribution(core.Gamma, "mean, cv", "A gamma-distributed time; a cv of 0 is constant, and 1 exponential.", "50, 0.2"),
	distribution(core.Lognormal, "mean, cv", "A lognormal time, by its own mean and cv, not its logarithm's.", "50, 0.3"),
	distribution(core.Uniform, "low, high", "A time that is anywhere from low to high.", "45, 55"),
	distribution(core.Triangular, "low, mode, high", "A time from low to high that is most often near mode.", "40, 45, 70"),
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
