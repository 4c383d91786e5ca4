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
	"cv": {"cv=0", "cv=0.1"}, "phases": {"phases=2", "phases=3"}, "mtbf": {"mtbf=9, mttr=1", "mtbf=8, mttr=1"},
	"mttr": {"mtbf=9, mttr=2", "mtbf=9, mttr=0", "mtbf=9, mttr=gamma(2, 0)"}, "unit": {`unit="s"`, `unit="h"`},
	"feeds": {"feeds=[2, 2, None]", `feeds=["z", "z", None], names=["x", "y", "z"]`}, "scrap": {"scrap=0.1", "scrap=0.5"},
	"batch": {"batch=2", "batch=[2, 1, 2]"}, "transit": {"transit=1", "transit=[0, 1]"}, "pallets": {"pallets=1", "pallets=2"},
	"min_buffers": {"min_buffers=1", "min_buffers=[1, 0]"}, "max_buffers": {"max_buffers=4", "max_buffers=[4, None]"},
	"slot_costs": {"slot_costs=2", "slot_costs=[2, 0]"},
	"stops": {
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
