package advisor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/render"
)

func (r *report) baselineName() string {
	if r.file.Line.Buffers() == nil {
		return "even"
	}
	return "present"
}

func (r *report) text(style render.Style) string {
	line, proposed, baseline := r.file.Line, r.advice.Proposed, r.advice.Baseline
	var out []string
	say := func(label, format string, args ...any) {
		const width = len("Bottleneck  ")
		out = append(out, render.Wrap(fmt.Sprintf("%-*s", width, label)+render.Printable(fmt.Sprintf(format, args...)), style.Width, strings.Repeat(" ", width)))
	}
	if r.file.Sheet != "" {
		say("Read", "%s, sheet %q", r.Path, r.file.Sheet)
	} else {
		say("Read", "%s", r.Path)
	}
	if len(r.file.Assumptions) > 0 {
		say("Assumed", "%s", strings.Join(r.file.Assumptions, "; "))
	}
	all := make([]int, line.Len())
	for i := range all {
		all[i] = i
	}
	out = slices.Concat(out, []string{"", property.Table(style, line, all), ""}, r.allocations(style), []string{""})

	slowest := &core.Evaluation{Line: line, Throughput: line.Capacity()}
	say("Bottleneck", "%s, which alone could make %s", stationLabel(line, line.Bottleneck()), render.Throughput(slowest))
	if r.target > 0 {
		say("Target", "%s", render.Throughput(&core.Evaluation{Line: line, Throughput: r.target}))
	}
	if baseline == nil {
		say("Interrupted", "this is the best so far, with about %s; its gain was not measured", render.Throughput(proposed))
		return strings.Join(out, "\n") + "\n"
	}
	say(map[string]string{"even": "Even split", "present": "Present"}[r.baselineName()], "%s, wip %.1f", render.Throughput(baseline), baseline.WIP)
	say("Proposed", "%s, wip %.1f", render.Throughput(proposed), proposed.WIP)
	say("Gain", "%s", render.Verdict(r.advice))
	switch {
	case proposed.Parts > 0:
		say("Method", "found and confirmed with simulate (a fresh run of %s, the same random numbers for both, 95%% intervals); not proven optimal", render.Count(proposed.Parts, "part"))
	case r.advice.Proven:
		say("Method", "found and confirmed with exact; proven optimal for these slots under the Markov chain")
	default:
		say("Method", "found and confirmed with exact; not proven optimal")
	}
	return strings.Join(out, "\n") + "\n"
}

func stationLabel(line *core.Line, i int) string {
	if line.Station(i).Name == "" {
		return "station " + strconv.Itoa(i)
	}
	return render.StationName(line, i)
}

func (r *report) allocations(style render.Style) []string {
	proposed, baseline := r.advice.Proposed.Buffers, r.file.Line.Buffers()
	if r.advice.Baseline != nil {
		baseline = r.advice.Baseline.Buffers
	}
	grid := render.Grid{Header: []string{"buffer after", r.baselineName(), "proposed"}, Left: []bool{true, false, false}}
	for i := range proposed {
		grid.Rows = append(grid.Rows, []string{stationLabel(r.file.Line, i), "", strconv.Itoa(proposed[i])})
	}
	grid.Rows = append(grid.Rows, []string{"total", "", strconv.Itoa(core.Slots(proposed))})
	if baseline != nil {
		for i, slots := range append(slices.Clone(baseline), core.Slots(baseline)) {
			grid.Rows[i][1] = strconv.Itoa(slots)
		}
	}
	lines, most := style.Lines(grid), slices.Max(proposed)
	for i, slots := range proposed {
		if room := min(style.Width-render.Width(lines[i+1])-1, 30); slots > 0 && room > 0 {
			lines[i+1] += " " + style.Bar(slots, most, room)
		}
	}
	return lines
}
