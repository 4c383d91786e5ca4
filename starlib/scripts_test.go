package starlib_test

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/starline-lab/starline/scripts"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// findings holds, for each bundled script, a pattern that its output must match.
var findings = map[string]string{
	"quickstart.star":    `0\.631081(?s:.*)\[1, 3, 6, 3, 1\](?s:.*)gain over the even split: \+6\.8%`,
	"three_station.star": `3249 designs.*\[6\.0, 7\.0, 7\.0\], buffers \[11, 7\]: throughput 5\.776121751\n(.* 5\.776121751\n){2}`,
	"matrix.star":        `CE  Exact  \[1, 2, 1, 2, 1\](?s:.*)SA  Deco   \[1, 1, 2, 2, 1\]`,
	"figure5.star":       `0\.000% to 0\.000% less than S\(CE, Deco\)(?s:.*)lose up to 1\.39%(?s:.*)0\.000% less than S\(RE, Deco\)`,
	"figure6.star":       `\n +9 +[\d.]+ +[\d.]+ +0 +0\n`,
	"figure7.star":       `as many as CE or more up to \d+ slots(?s:.*)per station`,
	"schedules.star":     `\nlogarithmic +0\.0\d*(?s:.*)\nreheat +0[ .]`,
	"rivals.star":        `\nanneal +0(\.00\d*)? (?s:.*)\nhooke_jeeves +0`,
	"anneal_gap.star":    `default +60 +\d+ +0(\.00\d*)?\n`,
	"least_wip.star":     `0\.6 +\[1, 1, 1, 1\] +6\.\d+ +\[0, `,
	"profit.star":        `At a rent of 0\.50: \d+ slots`,
	"bowl.star":          `32 +\[7, 9, 9, 7\]`,
	"design.star":        `0 slots: times \[1\.1\d*, 0\.8\d*, 0\.8\d*, 1\.1\d*\](?s:.*)The search puts them \[1, 1, 1, 5\]`,
	"accuracy.star":      `breakdowns +6 +[012]\.(?s:.*)line\(12\) +0 +exact +-12\.3`,
	"real_lines.star":    `\nadvise +0(\.0\d*)? (?s:.*)\nS\(SA, Simulate\) +\d(?s:.*)\ndecompose +(0\.[3-9]|[1-9])`,
	"assembly.star":      `Frame → Weld → Join → Test(?s:.*)gain +\+\d(?s:.*)halved changeovers +\d+ `,
	"pallets.star":       `\n +4 +\d(?s:.*)\d+ pallets give 98%`,
	"gearbox.star":       `Assemble, Repair \(back\) → Test(?s:.*)which is \+[1-9]`,
	"press.star":         `^buffers.*\n(.* [-+][01]\.\d% [-+][01]\.\d%\n){4}$`,
	"searches.star":      `^$`,
	"logs.star":          `^$`,
	"studylib.star":      `^$`,
}

func TestEveryBundledScript(t *testing.T) {
	names, _ := fs.Glob(scripts.Files, "*.star")
	if len(names) != len(findings) {
		t.Errorf("there are %d scripts, and findings for %d", len(names), len(findings))
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			if testing.Short() {
				t.Skip("slow")
			}
			code, _ := scripts.Files.ReadFile(name)
			output := scripttest.MustRun(t, string(code))
			if pattern, ok := findings[name]; !ok || !regexp.MustCompile(pattern).MatchString(output) || strings.Contains(output, "warning") {
				t.Errorf("the output does not match %q:\n%s", pattern, output)
			}
		})
	}
}
