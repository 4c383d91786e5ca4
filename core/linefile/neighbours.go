package linefile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// Titles whose meaning depends on the columns beside them.

var minWord = regexp.MustCompile(`(^|[^\pL])min($|[^\pL])`)

// settleExtremes tells the least from minutes, and the extremes of a buffer from those of a time.
func (r *reader) settleExtremes() {
	var before role
	for _, c := range r.header.columns {
		twin := squeeze(minWord.ReplaceAllString(fold(c.title), "${1}max$2"))
		if c.tier != chosen && c.unit.text == "min" && (c.role == bufferAfter && !strings.Contains(c.title, "(") ||
			slices.ContainsFunc(r.header.columns, func(other *column) bool { return other != c && squeeze(other.title) == twin })) {
			c.meaning = readTitle(minWord.ReplaceAllString(fold(c.title), "${1}minimum$2"))
		}
		switch isBare := len(wordsOf(c.title)) == 1 && c.tier != chosen; {
		case isBare && before == bufferAfter && c.role.isOneOf(minTime, maxTime):
			c.role = combine(c.role, bufferAfter)
		case c.role.measure() != words:
			before = c.role
		}
	}
	for _, c := range r.header.columns {
		if c.role == maxBuffer && fold(c.title) == "buffer (max)" && !r.header.has(bufferAfter, bufferBefore, minBuffer) {
			c.role = bufferAfter
		}
	}
}

// settleUpAndDown tells shares of the time from mean times.
func (r *reader) settleUpAndDown() {
	var up, down *column
	for _, c := range r.header.columns {
		if c.role == uptime {
			up = c
		} else if c.role == downtime {
			down = c
		}
	}
	shows := func(c *column, kind unitKind) bool { return c.unit.kind == kind || r.cellsShow(c, kind) }
	areTimes := up != nil && shows(up, timeUnit)
	if up != nil && down != nil && !shows(up, shareUnit) && !shows(down, shareUnit) {
		areTimes = areTimes || slices.ContainsFunc(r.body, func(row sheet.Row) bool {
			u, _ := roughly(row.At(up.index))
			d, _ := roughly(row.At(down.index))
			return u > 1 && math.Abs(u+d-100) > 0.5
		})
	}
	switch {
	case areTimes && down != nil && !r.header.has(mtbf, mttr):
		if up.role, down.role = mtbf, mttr; up.tier != chosen {
			r.doubt("%s and %s were read as the mean times of one run and one stop; if they are totals, give the MTBF and the MTTR instead, and if not, %s", up, down, r.toType(up, mtbf))
		}
	case up != nil && !areTimes:
		if up.role = availability; down != nil && !shows(down, timeUnit) {
			down.role = ignored
		}
	case down != nil && shows(down, shareUnit):
		down.role, down.isComplement = availability, true
	}
}

// settleSpreadOfStops notices a bare "SD" or "Variance" right after the time of a stop, which it may belong to.
func (r *reader) settleSpreadOfStops() {
	i := slices.IndexFunc(r.header.columns, func(c *column) bool { return c.role == cycleTime })
	for n := 1; n < len(r.header.columns) && i >= 0; n++ {
		c, stop, time := r.header.columns[n], r.header.columns[n-1], r.header.columns[i]
		_, isBare := known().meanings[squeeze(withoutBrackets(c.title))]
		switch {
		case !isBare || c.tier == chosen || !c.role.isOneOf(deviation, variance) || !stop.role.isOneOf(mtbf, mttr, changeover, toolChange, transit):
		case c.unit.seconds == stop.unit.seconds && c.unit.seconds != time.unit.seconds:
			r.setAside(c, "it seems to belong to %s; write that spread in its cells, as in 10 ± 3. If it is the cycle time's, give %s", stop, r.toType(c, c.role))
		case c.unit.seconds == 0 || c.unit.seconds == stop.unit.seconds:
			r.guess("%s was read as the spread of the cycle time, and not of %s", c, stop)
		}
	}
}

// settleUnitColumns finds the columns that hold the unit of each time or rate to their left.
func (r *reader) settleUnitColumns() {
	for n := 1; n < len(r.header.columns); n++ {
		c, numbers := r.header.columns[n], r.header.columns[n-1]
		wanted, timed := map[measure]unitKind{duration: timeUnit, frequency: rateUnit}[numbers.role.measure()]
		if _, used := c.role.use(); used || !timed || numbers.unit.kind != noUnit || numbers.half > 0 || len(r.cells(c)) == 0 {
			continue
		}
		if !slices.ContainsFunc(r.cells(c), func(cell sheet.Cell) bool { return parseUnit(cell.Text).kind != wanted }) {
			numbers.unitsIn, c.role, c.tier = c, ignored, chosen
			r.convert("%s gives the units of %s", quote(c.title), quote(numbers.title))
		}
	}
}
