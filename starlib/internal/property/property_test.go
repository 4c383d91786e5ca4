package property_test

import (
	"strings"
	"testing"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// changes holds, for every keyword of line, arguments that each make another line.
var changes = map[string][]string{
	"names": {`names=["a", "b", "c"]`, `names=["a", "b", "d"]`}, "rates": {"rates=2", "rates=[2, 2, 2.0000000000000004]"},
	"times": {"times=3", "times=[3, 3, 4]", "times=gamma(3, 0.5)", "times=lognormal(3, 0.5)", "times=[uniform(1, 2), 2, 2], cv=0.3",
		"times=samples([1, 2, 4, 5] + [3] * 99)", "times=samples([1, 4, 2, 5] + [3] * 99)", "times=triangular(1, 2, 3)"}, "buffers": {"buffers=0", "buffers=[0, 1]"}, "machines": {"machines=2", "machines=[2, 2, 3]"},
	"cv": {"cv=0", "cv=0.1"}, "phases": {"phases=2", "phases=3"}, "mtbf": {"mtbf=9, mttr=1", "mtbf=8, mttr=1", "mtbf=weibull(8, 2), mttr=1"},
	"mttr": {"mtbf=9, mttr=2", "mtbf=9, mttr=0", "mtbf=9, mttr=gamma(2, 0)"}, "unit": {`unit="s"`, `unit="h"`},
	"feeds": {"feeds=[2, 2, None]", `feeds=["z", "z", None], names=["x", "y", "z"]`}, "scrap": {"scrap=0.1", "scrap=0.5"},
	"batch": {"batch=2", "batch=[2, 1, 2]"}, "transit": {"transit=1", "transit=[0, 1]"}, "pallets": {"pallets=1", "pallets=2"},
	"min_buffers": {"min_buffers=1", "min_buffers=[1, 0]"}, "max_buffers": {"max_buffers=4", "max_buffers=[4, None]"},
	"slot_costs": {"slot_costs=2", "slot_costs=[2, 0]"},
	"takes":      {`takes=[None, None, ["a", "b"]], gives=["a", "b", None]`, `takes=[None, {"station 1": 2}, None]`},
	"gives":      {`gives=[["station 1", "station 2"], "station 2", None]`, `gives=["", {"station 2": 0.5, None: 0.5}, None]`, `gives=None`},
	"pieces":     {"pieces=2", `pieces=[{"station 1": 1, "station 2": 2}, 1, 1]`}, "rework": {"rework=0.1", "rework=[0, 0.1, 0]"},
	"operators": {`operators="a", crews={"a": 1}`, `operators=["a", None, None], crews={"a": 1}`},
	"manual":    {`manual=0.5, operators="a", crews={"a": 1}`, `manual=[1, 1, 0.2], operators="a", crews={"a": 1}`},
	"crews":     {`crews={"a": 1}`, `crews={"a": 2}`},
	"mix": {
		`mix=["a", "a"]`, `mix=["a", "b"]`, `mix={"a": 0.5, "b": 0.5}`, `mix=["a", "b"], times={"a": 1, "b": 3}`, `mix=["a", "b"], times={"a": 3, "b": 1}`,
		`mix=["a", "b"], stops=stop(1, switch=True)`,
	},
	"stops": {
		"stops=stop(1, mtbf=9, clock=True)", "stops=stop(1, mtbf=weibull(9, 2))", "stops=stop(1, every=9)", "stops=stop(1, every=9, start=2)",
		`stops=stop(1, mtbf=9, crew="a"), crews={"a": 1}`,
		"stops=[[stop(1, mtbf=9)], [], []]", "stops=[[], [stop(1, mtbf=9)], []]", "stops=stop(1, parts=9)", "stops=stop(gamma(1, 1), parts=9)",
		"stops=[[stop(1, parts=9), stop(2, parts=9)], None, []]",
	},
}

func TestEveryKeywordCounts(t *testing.T) {
	t.Chdir(t.TempDir())
	lines := []string{"line(3)"}
	for _, keyword := range property.Keywords() {
		if len(changes[keyword]) < 2 {
			t.Fatalf("give two values of %s", keyword)
		}
		for _, arguments := range changes[keyword] {
			lines = append(lines, "line(3, "+arguments+")")
		}
	}
	engine, output := scripttest.NewEngine(starlib.Options{})
	evaluate := func(code string) starlark.Value {
		value, err := engine.Eval(t.Context(), code)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	for _, call := range lines {
		// A checkpoint must not take the line for any before it, as an argument or as a variable.
		evaluate("shop = " + call + "\nsweep(lambda l: 1, l=[shop], checkpoint='a')\nsweep(lambda n: shop.stations, n=[1], checkpoint='b')")
		if strings.Contains(output.String(), "taken from") {
			t.Fatalf("%s reused the result of another line", call)
		}
		replaced := strings.Replace(strings.Replace(call, "3, ", "3).replace(", 1), "line(3)", "line(3).replace()", 1)
		if printed := evaluate("repr(shop)").(starlark.String).GoString(); evaluate(printed+" == shop and "+replaced+" == shop") != starlark.True {
			t.Errorf("%s is not %s, or not %s", call, printed, replaced)
		}
	}
}
