package linefile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// choices returns the meanings that the user gives to columns.
func choices(columns map[string]string) (map[string]meaning, error) {
	meanings, keys := map[string]meaning{}, []string{string(ignored)}
	for _, u := range uses {
		keys = append(keys, string(u.role))
	}
	for _, title := range slices.Sorted(maps.Keys(columns)) {
		said := columns[title]
		m := readTitle(said)
		if key := strings.TrimSpace(withoutBrackets(said)); slices.Contains(keys, key) {
			m.role, m.group = role(key), ""
		} else if _, used := m.role.use(); !used && !m.role.isOneOf(uptime, downtime) {
			return nil, fmt.Errorf("column %s cannot be %s; the meanings are %s", quote(title), quote(said), strings.Join(keys, ", "))
		}
		m.tier = chosen
		meanings[title] = m
	}
	return meanings, nil
}

// column returns the one with a role, or nil.
func (r *reader) column(role role) *column { return r.columnOf(role, "") }

func (r *reader) columnOf(role role, group string) *column {
	return r.used[meaning{role: role, group: group}]
}

// cells returns those of a column that say something.
func (r *reader) cells(c *column) (cells []sheet.Cell) {
	for _, row := range r.body {
		if cell := row.At(c.index); !cell.Blank() && !isNone(cell.Text) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// cellsShow reports whether one of a column's cells has such a unit.
func (r *reader) cellsShow(c *column, kind unitKind) bool {
	return slices.ContainsFunc(r.cells(c), func(cell sheet.Cell) bool { _, u := roughly(cell); return u.kind == kind })
}

// someStationLacks reports whether a row has a blank or a 1 in a column of counts.
func (r *reader) someStationLacks(c *column) bool {
	return slices.ContainsFunc(r.body, func(row sheet.Row) bool { x, _ := roughly(row.At(c.index)); return !(x > 1) })
}

// settleColumns leaves at most one column for each role.
func (r *reader) settleColumns() error {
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
		case c.role == rate && c.tier != chosen && c.unit.kind == oddUnit && r.header.has(cycleTime): // as in $/h or rpm
			c.role = ignored
		case c.role == task && !r.header.has(name):
			c.role = name
		case c.role == rate && c.unit.whole == 1e6: // parts per minute, not per million
			c.unit = parseUnit("parts/min")
		case c.role == variance:
			c.unit = parseUnit(strings.TrimRight(c.unit.text, "^2"))
		}
		if (c.tier > plainest || c.tier == plainest && c.role == machines && len(r.cells(c)) > 0) && c.role.measure() != words && !slices.ContainsFunc(r.cells(c), isNumber) {
			c.role = unclear
		}
	}
	r.leaveOutHidden() // those whose role was open
	r.settleSpreadOfStops()
	r.settleUnitColumns()
	if err := r.chooseAmongEquals(); err != nil {
		return err
	}
	r.requirePartners()
	if r.column(bufferAfter) != nil && r.column(bufferBefore) != nil {
		return r.column(bufferBefore).fault(r.column(bufferBefore).head, "there is a column for the buffer after each station too; keep one")
	}
	return r.choosePace()
}

func (r *reader) leaveOutHidden() {
	isHidden := func(c *column) bool {
		return c.tier != chosen && (r.HiddenColumns[c.index] || c.head.Struck)
	}
	timeShows := slices.ContainsFunc(r.header.columns, func(c *column) bool { return c.role.isOneOf(cycleTime, rate) && !isHidden(c) })
	for _, c := range r.header.columns {
		_, used := c.role.use()
		switch state := map[bool]string{false: "hidden", true: "struck out"}[c.head.Struck]; {
		case !isHidden(c) || c.role == unknown || c.role == ignored:
		case c.role.isOneOf(cycleTime, rate) && !timeShows:
			r.warn("%s is %s, but was read, since no other gives the time", c, state)
		case used && c.role != name && len(r.cells(c)) > 0:
			r.doubt("%s is %s, and was left out; to use it, give %s, and otherwise %s", c, state, r.toType(c, c.role), r.toType(c, ignored))
			c.role, c.tier = ignored, chosen
		case used:
			c.role = ignored
		}
	}
}

// chooseAmongEquals gives each role to the column whose title means it most surely.
func (r *reader) chooseAmongEquals() error {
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
			if fold(c.title) == fold(other.title) {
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
func (r *reader) setAside(c *column, format string, args ...any) {
	if key := (meaning{role: c.role, group: c.group}); r.used[key] == c {
		delete(r.used, key)
	}
	if c.role = ignored; len(r.cells(c)) > 0 {
		r.doubt("%s: %s. To leave it out, give %s", c, fmt.Sprintf(format, args...), r.toType(c, ignored))
		c.tier = chosen // so that it is not listed again
	}
}

// requirePartners sets aside the columns that say nothing without another.
func (r *reader) requirePartners() {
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
			} else if c.role == failureRate && c.unit.kind == shareUnit {
				r.setAside(c, "a share is no rate. If it is that of the parts that are discarded, give %s", r.toType(c, scrap))
			} else if speed := r.column(rate); c.role == failureRate && c.unit.perPeriod() && (speed == nil || !speed.unit.perPeriod()) {
				r.setAside(c, "the length of that period is unknown. Give %s, with its hours of work in place of 8", r.toType(c, "failure rate (per 8 h)"))
			} else if c.role.isOneOf(failureRate, repairRate) && c.tier == lastResort && c.unit.kind == noUnit && !r.cellsShow(c, rateUnit) {
				r.setAside(c, "a count needs its period. If it is per hour of work, give %s", r.toType(c, c.role+" (1/h)"))
			} else if needed != nil && (c.tier > plainest || !c.role.isOneOf(mtbf, mttr)) && !slices.ContainsFunc(needed, func(other role) bool { return r.columnOf(other, c.group) != nil }) {
				r.setAside(c, "%s is missing. Add a column %q, or name one with %s", needed[0].noun(), strings.TrimSpace(c.group+" "+usualTitle(needed[0])), r.toType(&column{title: "TITLE"}, needed[0]))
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
func (r *reader) choosePace() error {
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
		if c.role.isOneOf(unknown, unclear) && c.title != "" && slices.ContainsFunc(r.cells(c), isNumber) && (likely.unit.seconds == 0 || c.unit.seconds > 0) {
			likely = c
		}
	}
	return fmt.Errorf("%s: no column gives the cycle time or the rate; the header has %s; name one \"Cycle time\" or \"Rate\", or say which it is, as in %s",
		r.header.row, r.header.titles(), r.toType(likely, map[bool]role{false: cycleTime, true: rate}[likely.unit.kind == rateUnit]))
}
