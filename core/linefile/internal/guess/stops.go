package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core"
)

// stopGroups returns the kinds of breakdown. The first gives the station's MTBF and MTTR.
func (r *figures) stopGroups() (groups []string) {
	for _, c := range r.header.columns {
		if c.role.isOneOf(mtbf, mttr, failureRate, repairRate, availability) && !slices.Contains(groups, c.group) {
			groups = append(groups, c.group)
		}
	}
	if i := slices.Index(groups, ""); i > 0 {
		groups = slices.Insert(slices.Delete(groups, i, i+1), 0, "")
	}
	return groups
}

func (d *draft) readStops() error {
	var stops []core.Stop
	// add takes the stop's time from a cell that gives a spread, and otherwise from the mean and the cv.
	add := func(c *column, mean, cv float64, stop core.Stop) (err error) {
		if stop.Time = d.spreads[c]; stop.Time.IsZero() {
			stop.Time, err = core.NewDistribution(core.Gamma, mean, cv)
		}
		if err == nil {
			stops = append(stops, stop)
			d.Stops, err = core.NewStops(stops...)
		}
		if err != nil {
			return d.faultIn(c, "%v", err)
		}
		return nil
	}
	for n, group := range d.stopGroups() {
		up, down, err := d.readBreakdown(group)
		if n == 0 {
			if d.MTBF, d.MTTR = up, down; up > 0 {
				d.Repair = d.spreads[d.columnOf(mttr, group)]
			}
		} else if err == nil && up > 0 && down > 0 {
			err = add(cmp.Or(d.columnOf(mttr, group), d.columnOf(repairRate, group), d.columnOf(availability, group)), down, 1, core.Stop{MTBF: up})
			d.Convert("%s is a further kind of stop", quote(group))
		}
		if err != nil {
			return err
		}
	}
	for _, pair := range [][2]role{{changeover, lot}, {toolChange, toolLife}} {
		time := d.meanIn(d.column(pair[0]))
		if time == 0 {
			continue
		}
		parts, err := d.whole(pair[1], core.MaxSlots, "parts")
		switch every := d.column(pair[1]); {
		case time < 0:
			return d.want(d.column(pair[0]), "a time that is not negative")
		case every.unit.Seconds > 0:
			return every.fault(every.head, "%s is counted in parts, not in %s", pair[1].noun(), quote(every.unit.Text))
		case err == nil && parts == 0:
			d.Doubt("%s has no number of parts in %s, so that stop was left out; fill it in", every, d.stations[d.index].Row)
		case err == nil:
			err = add(d.column(pair[0]), time, 0, core.Stop{Parts: parts})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readStopSpreads reads the stops' cells that give a distribution, as in "5-10".
func (d *draft) readStopSpreads() (err error) {
	d.spreads = map[*column]core.Distribution{}
	for _, c := range d.header.columns {
		if err == nil && c.role.isOneOf(mttr, changeover, toolChange) && c.at(d.index).Shape != figure.Single {
			d.spreads[c], err = d.distribution(c, c.at(d.index), 1)
		}
	}
	return err
}

// meanIn returns the mean time of a stop's cell.
func (d *draft) meanIn(c *column) float64 {
	return cmp.Or(d.spreads[c].Mean(), d.clock.time(c, c.at(d.index)))
}

// meanOf returns a mean time from its own column or from that of its rate, with the column that gave it, or nil.
func (d *draft) meanOf(time, perTime role, group string) (mean float64, from *column) {
	if c := d.columnOf(time, group); !c.at(d.index).Absent {
		q := c.at(d.index)
		if !c.counts(q) {
			return d.meanIn(c), c
		}
		if d.Convert("%s counts cycles or parts, which the cycle time turns into working time", quote(c.title)); !q.Unit.OfCycles && !c.unit.OfCycles {
			q.Value /= float64(d.BatchSize())
		}
		return q.Value * d.meanTime(), c
	}
	c := d.columnOf(perTime, group)
	q := c.at(d.index)
	if q.Value == 0 {
		return 0, nil
	} else if q.Unit.Kind == figure.NoUnit {
		q.Value /= cmp.Or(c.unit.Whole, 1)
	}
	switch {
	case !c.counts(q):
		return 1 / d.clock.rate(c, q), c
	case c.unit.OfParts:
		q.Value *= float64(d.BatchSize())
	}
	return d.meanTime() / q.Value, c
}

// readBreakdown returns the MTBF and the MTTR of a kind of breakdown, from any two of those and the availability.
func (d *draft) readBreakdown(group string) (up, down float64, err error) {
	up, upFrom := d.meanOf(mtbf, failureRate, group)
	down, downFrom := d.meanOf(mttr, repairRate, group)
	c := d.columnOf(availability, group)
	share, neverFails := c.at(d.index), d.columnOf(failureRate, group) != nil && !d.columnOf(failureRate, group).at(d.index).Absent && upFrom == nil
	switch a := share.Value; {
	case up < 0, up == 0 && down > 0 && upFrom != nil:
		return 0, 0, d.want(upFrom, "a positive time, or a blank for no failures")
	case down < 0:
		return 0, 0, d.want(downFrom, "a time that is not negative")
	case !share.Absent && (a <= 0 || a > 1):
		return 0, 0, d.want(c, "an availability above 0, up to 100%")
	case up > 0 && downFrom != nil:
		if !share.Absent && math.Abs(up/(up+down)-a) > 0.01 {
			d.Doubt("%s is not MTBF / (MTBF + MTTR) in %s, and was left out; to use it, give %s", c, d.stations[d.index].Row, d.toType(upFrom, ignored))
		}
		if group == "" && d.isMarked("mttr", down) {
			d.AssumedRepairs = append(d.AssumedRepairs, d.index)
		}
	case !share.Absent && a == 1, share.Absent && neverFails:
		return 0, 0, nil
	case !share.Absent && up > 0:
		down = figure.Tidy(up * (1 - a) / a)
		d.Convert("the MTTR follows from the availability, MTBF / (MTBF + MTTR)")
	case !share.Absent:
		if down > 0 {
			d.Convert("the MTBF follows from the availability, MTBF / (MTBF + MTTR)")
		} else {
			down, d.AssumedRepairs = remarks.AssumedRepair*d.meanTime(), append(d.AssumedRepairs, d.index)
		}
		up = figure.Tidy(down * a / (1 - a))
	case up > 0:
		return 0, 0, d.faultIn(cmp.Or(d.columnOf(mttr, group), upFrom), "the station has an MTBF but no MTTR; give both or neither")
	case down > 0:
		return 0, 0, d.faultIn(cmp.Or(d.columnOf(mtbf, group), downFrom), "the station has an MTTR but no MTBF; give both or neither")
	}
	return up, down, nil
}
