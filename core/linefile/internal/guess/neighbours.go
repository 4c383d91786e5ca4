package guess

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// Titles whose meaning depends on the columns beside them.

var minWord = regexp.MustCompile(`(^|[^\pL])min($|[^\pL])`)

// settleExtremes tells the least from minutes, and the extremes of a buffer from those of a time.
func (r *meanings) settleExtremes() {
	var before role
	for _, c := range r.header.columns {
		twin := squeeze(minWord.ReplaceAllString(figure.Fold(c.title), "${1}max$2"))
		if c.tier != chosen && c.unit.Text == "min" && (c.role == bufferAfter && !strings.Contains(c.title, "(") ||
			slices.ContainsFunc(r.header.columns, func(other *column) bool { return other != c && squeeze(other.title) == twin })) {
			c.meaning = readTitle(minWord.ReplaceAllString(figure.Fold(c.title), "${1}minimum$2"))
		}
		switch isBare := len(wordsOf(c.title)) == 1 && c.tier != chosen; {
		case isBare && before == bufferAfter && c.role.isOneOf(minTime, maxTime):
			c.role = combine(c.role, bufferAfter)
		case c.role.measure() != words:
			before = c.role
		}
	}
	for _, c := range r.header.columns {
		if c.role == maxBuffer && figure.Fold(c.title) == "buffer (max)" && !r.header.has(bufferAfter, bufferBefore, minBuffer) {
			c.role = bufferAfter
		}
	}
}

// settleUpAndDown tells shares of the time from mean times.
func (r *meanings) settleUpAndDown() {
	var up, down *column
	for _, c := range r.header.columns {
		if c.role == uptime {
			up = c
		} else if c.role == downtime {
			down = c
		}
	}
	shows := func(c *column, kind figure.UnitKind) bool { return c.unit.Kind == kind || r.cellsShow(c, kind) }
	areTimes := up != nil && shows(up, figure.TimeUnit)
	if up != nil && down != nil && !shows(up, figure.ShareUnit) && !shows(down, figure.ShareUnit) {
		areTimes = areTimes || slices.ContainsFunc(r.body, func(row sheet.Row) bool {
			u, _ := figure.Roughly(row.At(up.index))
			d, _ := figure.Roughly(row.At(down.index))
			return u > 1 && math.Abs(u+d-100) > 0.5
		})
	}
	switch {
	case areTimes && down != nil && !r.header.has(mtbf, mttr):
		if up.role, down.role = mtbf, mttr; up.tier != chosen {
			r.Doubt("%s and %s were read as the mean times of one run and one stop; if they are totals, give the MTBF and the MTTR instead, and if not, %s", up, down, r.toType(up, mtbf))
		}
	case up != nil && !areTimes:
		if up.role = availability; down != nil && !shows(down, figure.TimeUnit) {
			down.role = ignored
		}
	case down != nil && shows(down, figure.ShareUnit):
		down.role, down.isComplement = availability, true
	}
}

// settleSpreadOfStops notices a bare "SD" or "Variance" right after the time of a stop, which it may belong to.
func (r *meanings) settleSpreadOfStops() {
	i := slices.IndexFunc(r.header.columns, func(c *column) bool { return c.role == cycleTime })
	for n := 1; n < len(r.header.columns) && i >= 0; n++ {
		c, stop, time := r.header.columns[n], r.header.columns[n-1], r.header.columns[i]
		_, isBare := known().meanings[squeeze(withoutBrackets(c.title))]
		switch {
		case !isBare || c.tier == chosen || !c.role.isOneOf(deviation, variance) || !stop.role.isOneOf(mtbf, mttr, changeover, toolChange, transit):
		case c.unit.Seconds == stop.unit.Seconds && c.unit.Seconds != time.unit.Seconds:
			r.setAside(c, "it seems to belong to %s; write that spread in its cells, as in 10 ± 3. If it is the cycle time's, give %s", stop, r.toType(c, c.role))
		case c.unit.Seconds == 0 || c.unit.Seconds == stop.unit.Seconds:
			r.Guess("%s was read as the spread of the cycle time, and not of %s", c, stop)
		}
	}
}

// settleUnitColumns finds the columns that hold the unit of each time or rate to their left.
func (r *meanings) settleUnitColumns() {
	for n := 1; n < len(r.header.columns); n++ {
		c, numbers := r.header.columns[n], r.header.columns[n-1]
		wanted, timed := map[measure]figure.UnitKind{duration: figure.TimeUnit, frequency: figure.RateUnit}[numbers.role.measure()]
		if _, used := c.role.use(); used || !timed || numbers.unit.Kind != figure.NoUnit || numbers.half > 0 || len(r.cells(c)) == 0 {
			continue
		}
		if !slices.ContainsFunc(r.cells(c), func(cell sheet.Cell) bool { return figure.ParseUnit(cell.Text).Kind != wanted }) {
			numbers.unitsIn, c.role, c.tier = c, ignored, chosen
			r.Convert("%s gives the units of %s", quote(c.title), quote(numbers.title))
		}
	}
}

// joinLonePartners makes one kind of stop of an "Operating MTBF" and an "MTTR", if neither has another partner.
func (r *meanings) joinLonePartners() {
	times := slices.DeleteFunc(slices.Clone(r.header.columns), func(c *column) bool { return !c.role.isOneOf(mtbf, mttr, failureRate, repairRate) })
	if len(times) == 2 && times[0].role != times[1].role && (times[0].group == "" || times[1].group == "") && !r.header.has(availability, uptime, downtime) {
		times[0].group, times[1].group = "", ""
	}
}
