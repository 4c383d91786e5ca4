package builtins_test

import (
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.RunTestdata(t) }

func TestSearchesWarnOnceWhereTheDecompositionIsRough(t *testing.T) {
	const rough = "shop = line(3, cv=0.5)\n"
	for code, warnings := range map[string]int{
		rough + "optimize(shop, 2)\nanneal(shop, 2)\nmin_slots(line(3, machines=2), 1)": 1,
		rough + "sweep(lambda n: enumerate(shop, n), n=range(9))":                       1,
		rough + "optimize(shop, 2, evaluator=decompose)\ndecompose(shop, 1)":            0,
		rough + "advise(shop, 2)\nfrontier(line(3), 2)":                                 0,
	} {
		if output := scripttest.MustRun(t, code); strings.Count(output, "warning") != warnings || strings.Count(output, "Use advise") != warnings {
			t.Errorf("%s:\n%s", code, output)
		}
	}
}
