package advisor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/render"
)

func (r *report) change(row advice.Improvement) string {
	switch row.Change {
	case advice.MoreSlots:
		return "one more slot " + r.place(row.Buffer)
	case advice.MoreMembers:
		return "one more member of " + render.Printable(row.Name(r.proposedLine()))
	}
	return fmt.Sprintf(map[advice.Change]string{
		advice.ShorterCycle: "a 10%% shorter cycle at %s", advice.QuickerRepair: "10%% quicker repairs at %s",
		advice.RarerFailure: "10%% longer between failures at %s", advice.LessScrap: "10%% less scrap at %s",
		advice.ShorterStops: "10%% shorter changeovers and other stops at %s",
		advice.MoreMachines: "one more machine at %s",
	}[row.Change], r.station(row.Station))
}

// worthwhile returns the best improvements that can be told from zero, and that the buffers' limits allow.
func (r *report) worthwhile(most int) (rows []advice.Improvement) {
	const least = 5e-4 // which shows as 0.1%
	limits := r.proposedLine().MaxBuffers()
	for _, row := range r.ranking.Improvements {
		isFull := row.Change == advice.MoreSlots && limits != nil && r.advice.Proposed.Buffers[row.Buffer] >= limits[row.Buffer]
		if len(rows) < most && row.Gain > max(row.Error, least) && !isFull {
			rows = append(rows, row)
		}
	}
	return rows
}

// bestImprovements lists three.
func (r *report) bestImprovements() (entries []entry) {
	for i, row := range r.worthwhile(3) {
		entries = append(entries, entry{Text: fmt.Sprintf("%d. %s: %s", i+1, r.change(row), improvement(row))})
	}
	if len(entries) == 0 {
		entries = []entry{{Text: "no change to one station gains anything worth having"}}
	}
	entries[0].Label = "Then improve"
	return entries
}

// improvement gives a row's gain, with its noise if that shows.
func improvement(row advice.Improvement) string {
	if text := render.RoughGain(row.Gain); row.Error < 5e-4 || row.Error < row.Gain/20 {
		return text
	}
	return render.Gain(row.Gain, row.Error)
}

// bottleneck names the crew of least capacity, or else the station and those that share its work.
func (r *report) bottleneck() string {
	line := r.proposedLine()
	slowest := line.Bottleneck()
	names, before, after := []string{r.station(slowest)}, line.Upstream(slowest), line.Downstream(slowest)
	for i := slowest + 1; i < line.Len() && line.Yield(slowest) > 1 && !line.IsTree(); i++ {
		if !before[i] && !after[i] && line.CapacityOf(i) == line.CapacityOf(slowest) {
			names = append(names, r.station(i))
		}
	}
	station := fmt.Sprintf("%s, which alone could make %s", names[0], r.output(line.CapacityOf(slowest)))
	if len(names) > 1 {
		station = fmt.Sprintf("%s, which together could make %s", strings.Join(names, " and "), r.output(line.CapacityOf(slowest)))
	}
	if c := line.BottleneckCrew(); c >= 0 {
		return fmt.Sprintf("the crew %s, which has time for %s; the slowest of the stations: %s", render.Printable(line.Crews()[c].Name), r.output(line.Capacity()), station)
	}
	return station
}

// bottlenecks names the station of least capacity, and those that most often hold up the line.
func (r *report) bottlenecks() []entry {
	const mostNamed, leastShare = 3, 0.05
	line := r.proposedLine()
	entries := []entry{{Label: "Bottleneck", Text: r.bottleneck()}}
	if r.ranking == nil {
		return entries
	}
	shares, order := r.ranking.Bottlenecks, make([]int, line.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(shares[j], shares[i]) })
	var named []string
	for rank, i := range order {
		if rank == 0 || rank < mostNamed && shares[i] >= leastShare || i == line.Bottleneck() {
			named = append(named, fmt.Sprintf("%s %.0f%%", r.station(i), 100*shares[i]))
		}
	}
	return append(entries, entry{Text: "share of the time that a station holds up the line: " + strings.Join(named, ", ")})
}
