package guess

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// The meanings of a table's columns leave at most one for each role.
type meanings struct {
	table
	used map[meaning]*column // by role and group
	pace *column             // the cycle time or, without one, the rate
}

// optional returns the used columns that the first release passed over.
func (r *meanings) optional() []*column {
	return slices.DeleteFunc(slices.Clone(r.header.columns), func(c *column) bool {
		_, used := c.role.use()
		isOld := c.tier == plainest && c.half == 0 && c.role.isOneOf(machines, cv, mtbf, mttr, bufferAfter, bufferBefore)
		return !used || isOld || c.tier == chosen || c.role.isOneOf(name, cycleTime, rate) || r.pace == nil || !r.pace.role.isOneOf(cycleTime, rate)
	})
}

// toType returns what the user types to give a column a role.
func (r *table) toType(c *column, role role) string { return r.ToType(c.title, string(role)) }

// column returns the one with a role, or nil.
func (r *meanings) column(role role) *column { return r.columnOf(role, "") }

func (r *meanings) columnOf(role role, group string) *column {
	return r.used[meaning{role: role, group: group}]
}

// cells returns those of a column that say something.
func (r *table) cells(c *column) (cells []sheet.Cell) {
	for _, row := range r.body {
		if cell := row.At(c.index); !cell.Blank() && !figure.IsNone(cell.Text) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// cellsShow reports whether one of a column's cells has such a unit.
func (r *table) cellsShow(c *column, kind figure.UnitKind) bool {
	return slices.ContainsFunc(r.cells(c), func(cell sheet.Cell) bool { _, u := figure.Roughly(cell); return u.Kind == kind })
}

// someStationLacks reports whether a row has a blank or a 1 in a column of counts.
func (r *table) someStationLacks(c *column) bool {
	return slices.ContainsFunc(r.body, func(row sheet.Row) bool { x, _ := figure.Roughly(row.At(c.index)); return !(x > 1) })
}

// settleColumns gives the columns their meanings, but for those that have caused an error.
func (t table) settleColumns(leftOut map[string]error) (meanings, error) {
	r := meanings{table: t}
	for _, c := range r.header.columns {
		if cause := leftOut[c.place]; cause != nil {
			r.Doubt("%v. So %s was left out; mend it, or give %s", cause, quote(c.title), r.toType(c, ignored))
			c.role, c.tier = ignored, chosen
		}
	}
	r.joinLonePartners()
	r.leaveOutHidden()
	r.settleExtremes()
	r.settleUpAndDown()
	for _, c := range r.header.columns {
		switch {
		case c.role == mean && r.header.has(cycleTime, rate):
			c.role = unclear
		case c.role == mean, c.role == modeTime && !r.header.has(cycleTime, mean, rate) && !(r.header.has(minTime) && r.header.has(maxTime)):
			c.role = cycleTime
		case (c.role == batchSize || c.role == batch && squeeze(c.title) == "batch" && c.tier != chosen) && r.header.has(changeover) && !r.header.has(lot):
			c.role = lot
		case c.role == batch && squeeze(c.title) == "batch" && c.tier != chosen && !r.someStationLacks(c):
			c.role = batchSize // or the number of an order
		case c.role == rate && c.tier != chosen && c.unit.Kind == figure.OddUnit && r.header.has(cycleTime): // as in $/h or rpm
			c.role = ignored
		case c.role == input: // what another station puts out, unless it is a count
			c.role = map[bool]role{false: predecessor, true: unclear}[slices.ContainsFunc(r.cells(c), figure.IsNumber) || r.header.has(predecessor, successor)]
		case c.role == task && !r.header.has(name):
			c.role = name
		case c.role == rate && c.unit.Whole == 1e6: // parts per minute, not per million
			c.unit = figure.ParseUnit("parts/min")
		case c.role == variance:
			c.unit = figure.ParseUnit(strings.TrimRight(c.unit.Text, "^2"))
		}
		if (c.tier > plainest || c.tier == plainest && c.role == machines && len(r.cells(c)) > 0) && c.role.measure() != words && !slices.ContainsFunc(r.cells(c), figure.IsNumber) {
			c.role = unclear
		}
	}
	r.leaveOutHidden() // those whose role was open
	r.settleSpreadOfStops()
	r.settleUnitColumns()
	if err := r.chooseAmongEquals(); err != nil {
		return r, err
	}
	r.requirePartners()
	err := r.choosePace()
	if c := r.column(bufferBefore); c != nil && r.column(bufferAfter) != nil {
		err = c.fault(c.head, "there is a column for the buffer after each station too; keep one")
	}
	return r, err
}

func (r *meanings) leaveOutHidden() {
	isHidden := func(c *column) bool {
		return c.tier != chosen && (r.HiddenColumns[c.index] || c.head.Struck)
	}
	timeShows := slices.ContainsFunc(r.header.columns, func(c *column) bool { return c.role.isOneOf(cycleTime, rate) && !isHidden(c) })
	for _, c := range r.header.columns {
		_, used := c.role.use()
		switch state := map[bool]string{false: "hidden", true: "struck out"}[c.head.Struck]; {
		case !isHidden(c) || c.role == unknown || c.role == ignored:
		case c.role.isOneOf(cycleTime, rate) && !timeShows:
			r.Warn("%s is %s, but was read, since no other gives the time", c, state)
		case used && c.role != name && len(r.cells(c)) > 0:
			r.Doubt("%s is %s, and was left out; to use it, give %s, and otherwise %s", c, state, r.toType(c, c.role), r.toType(c, ignored))
			c.role, c.tier = ignored, chosen
		case used:
			c.role = ignored
		}
	}
}

// chooseAmongEquals gives each role to the column whose title means it most surely.
func (r *meanings) chooseAmongEquals() error {
	r.used = map[meaning]*column{}
	ranked := slices.Clone(r.header.columns)
	slices.SortStableFunc(ranked, func(a, b *column) int {
		if a.role == name && b.role == name {
			return cmp.Or(int(a.tier-b.tier), a.rank-b.rank)
		}
		return cmp.Or(strings.Compare(string(a.role), string(b.role)), int(a.tier-b.tier))
	})
	for _, c := range ranked {
		key := meaning{role: c.role, group: c.group}
		_, used := c.role.use()
		switch other := r.used[key]; {
		case !used && !c.role.isOneOf(assumedMarks, carriedWarnings):
		case other == nil:
			r.used[key] = c
		case c.role.measure() == words || c.tier == lastResort && other.tier != lastResort || len(r.cells(c)) == 0 && c.tier > plainest:
			c.role, c.isAlias = ignored, c.role == name
		case c.tier == other.tier && (c.tier <= plainest || c.role == cycleTime && r.used[meaning{role: rate}] == nil):
			if figure.Fold(c.title) == figure.Fold(other.title) {
				return c.fault(c.head, "%s means the same; rename or remove one", other)
			}
			return c.fault(c.head, "%s means the same; rename or remove one, or give %s", other, r.toType(c, ignored))
		case other.tier == chosen:
			c.role = ignored
		default:
			r.setAside(c, "%s gives %s already; to use this one instead, give %s", other, c.role.noun(), r.toType(c, c.role))
		}
	}
	return nil
}

// setAside reports a column as not modelled, and says how to settle it.
func (r *meanings) setAside(c *column, format string, args ...any) {
	if key := (meaning{role: c.role, group: c.group}); r.used[key] == c {
		delete(r.used, key)
	}
	if c.role = ignored; len(r.cells(c)) > 0 {
		r.doubtColumn(c, fmt.Sprintf(format, args...))
		c.tier = chosen // so that it is not listed again
	}
}

func (r *table) doubtColumn(c *column, why string) {
	r.Doubt("%s: %s. To leave it out, give %s", c, why, r.toType(c, ignored))
}

// requirePartners sets aside the columns that say nothing without another.
func (r *meanings) requirePartners() {
	partners := map[role][]role{
		changeover: {lot}, toolChange: {toolLife}, toolLife: {toolChange}, minTime: {maxTime}, maxTime: {minTime}, modeTime: {minTime},
		mtbf: {mttr, repairRate, availability}, failureRate: {mttr, repairRate, availability},
		mttr: {mtbf, failureRate, availability}, repairRate: {mtbf, failureRate, availability},
	}
	for range 2 { // since the likeliest time needs both ends
		for _, c := range r.header.columns {
			needed := partners[c.role]
			if c.role == lot && r.column(changeover) == nil {
				r.setAside(c, "there is no changeover time. If a machine works on that many parts at once, give %s", r.toType(c, batch))
			} else if c.role == failureRate && c.unit.Kind == figure.ShareUnit {
				r.setAside(c, "a share is no rate. If it is that of the parts that are discarded, give %s", r.toType(c, scrap))
			} else if speed := r.column(rate); c.role == failureRate && c.unit.PerPeriod() && (speed == nil || !speed.unit.PerPeriod()) {
				r.setAside(c, "the length of that period is unknown. Give %s, with its hours of work in place of 8", r.toType(c, "failure rate (per 8 h)"))
			} else if c.role.isOneOf(failureRate, repairRate) && c.tier == lastResort && c.unit.Kind == figure.NoUnit && !r.cellsShow(c, figure.RateUnit) {
				r.setAside(c, "a count needs its period. If it is per hour of work, give %s", r.toType(c, c.role+" (1/h)"))
			} else if needed != nil && (c.tier > plainest || !c.role.isOneOf(mtbf, mttr)) && !slices.ContainsFunc(needed, func(other role) bool { return r.columnOf(other, c.group) != nil }) {
				r.setAside(c, "%s is missing. Add a column %q, or name one with %s%s", needed[0].noun(), strings.TrimSpace(c.group+" "+usualTitle(needed[0])), r.ToType("TITLE", string(needed[0])), toAdd[c.role])
			}
		}
	}
}

// usualTitle returns the title of a role that the manual gives first.
func usualTitle(role role) string {
	title := cmp.Or(map[string]string{"min_time": "min time", "mode_time": "most likely time", "max_time": "max time", "min_buffer": "min buffer", "max_buffer": "max buffer"}[string(role)], known().lists[role][0])
	return strings.ToUpper(title[:1]) + title[1:]
}

// choosePace finds the column that gives the line its unit of time.
func (r *meanings) choosePace() error {
	time, speed := r.column(cycleTime), r.column(rate)
	if time != nil && speed != nil && max(time.tier, speed.tier) > plainest { // the lesser is most often derived from the other
		lesser := speed
		if time.tier > speed.tier {
			lesser = time
		}
		delete(r.used, meaning{role: lesser.role})
		lesser.role, time, speed = ignored, r.column(cycleTime), r.column(rate)
	}
	if r.pace = cmp.Or(time, speed, r.column(modeTime), r.column(minTime)); speed != nil && time != nil && len(r.cells(time)) == 0 {
		r.pace = speed
	}
	if r.pace != nil {
		return nil
	}
	likely := &column{title: "TITLE"}
	for _, c := range slices.Backward(r.header.columns) {
		if c.role.isOneOf(unknown, unclear, reading) && c.title != "" && slices.ContainsFunc(r.cells(c), figure.IsNumber) && (likely.unit.Seconds == 0 || c.unit.Seconds > 0) {
			likely = c
		}
	}
	return fmt.Errorf("%s: no column gives the cycle time or the rate; the header has %s; name one \"Cycle time\" or \"Rate\", or say which it is, as in %s",
		r.header.row, r.header.titles(), r.toType(likely, map[bool]role{false: cycleTime, true: rate}[likely.unit.Kind == figure.RateUnit]))
}
