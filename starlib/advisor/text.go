package advisor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

func (r *report) gain() float64 { return r.advice.Proposed.Throughput/r.advice.Baseline.Throughput - 1 }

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
	out = slices.Concat(out, []string{"", style.Stations(line, all), ""}, r.allocations(style), []string{""})

	slowest := &core.Evaluation{Line: line, Throughput: line.Capacity()}
	say("Bottleneck", "%s, which alone could make %s", stationLabel(line, line.Bottleneck()), render.Throughput(slowest))
	if r.target > 0 {
		say("Target", "%s", render.Throughput(&core.Evaluation{Line: line, Throughput: r.target}))
	}
	say(map[string]string{"even": "Even split", "present": "Present"}[r.baselineName()], "%s, wip %.1f", render.Throughput(baseline), baseline.WIP)
	say("Proposed", "%s, wip %.1f", render.Throughput(proposed), proposed.WIP)
	if proposed == baseline {
		say("Gain", "none: no allocation was found that beats the %s one", r.baselineName())
	} else if more := int64(core.Slots(proposed.Buffers) - core.Slots(baseline.Buffers)); more > 0 {
		say("Gain", "%+.2f%% throughput, for %s more", 100*r.gain(), render.Count(more, "slot"))
	} else if more < 0 {
		say("Gain", "%s fewer, with %+.2f%% throughput", render.Count(-more, "slot"), 100*r.gain())
	} else {
		say("Gain", "%+.2f%%", 100*r.gain())
	}
	switch {
	case proposed.Parts > 0:
		say("Method", "found with decompose, then refined and confirmed with simulate (%s, 95%% intervals, the same random numbers for both); not proven optimal", render.Count(proposed.Parts, "part"))
	case r.advice.Proven:
		say("Method", "found with decompose, then refined and confirmed with exact; proven optimal for these slots under the Markov chain")
	default:
		say("Method", "found with decompose, then refined and confirmed with exact; not proven optimal")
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
	proposed, baseline := r.advice.Proposed.Buffers, r.advice.Baseline.Buffers
	grid := render.Grid{Header: []string{"buffer after", r.baselineName(), "proposed"}, Left: []bool{true, false, false}}
	for i := range proposed {
		grid.Rows = append(grid.Rows, []string{stationLabel(r.file.Line, i), strconv.Itoa(baseline[i]), strconv.Itoa(proposed[i])})
	}
	grid.Rows = append(grid.Rows, []string{"total", strconv.Itoa(core.Slots(baseline)), strconv.Itoa(core.Slots(proposed))})
	lines, most := style.Lines(grid), slices.Max(proposed)
	for i, slots := range proposed {
		if room := min(style.Width-render.Width(lines[i+1])-1, 30); slots > 0 && room > 0 {
			lines[i+1] += " " + style.Bar(slots, most, room)
		}
	}
	return lines
}
