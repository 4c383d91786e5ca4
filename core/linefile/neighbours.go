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
	// shows reports whether a column's title or one of its cells has such a unit.
	shows := func(c *column, kind unitKind) bool {
		return c.unit.kind == kind || slices.ContainsFunc(r.cells(c), func(cell sheet.Cell) bool { _, u := roughly(cell); return u.kind == kind })
	}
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
