package plant

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"
	"github.com/starline-lab/starline/core/tablefile"
)

// A filling is a column that is written, with the cell of each station or buffer.
type filling struct {
	title string
	cell  func(i int) tablefile.Cell
}

func (w *writer) stations() *output {
	o, line := newOutput(stationsForm.name), w.Line
	fillings, byRates := w.stationColumns(), line.Has(func(s core.Station) bool { return 1/s.Time != s.Rate })
	for _, f := range w.bufferColumns(minAfter, maxAfter, bufferAfter, previousAfter) {
		if !w.hasBuffersTable() {
			fillings = append(fillings, w.amongStations(f))
		}
	}
	for i, s := range line.Stations() {
		o.add()
		for _, f := range fillings {
			o.set(f.title, f.cell(i))
		}
		if byRates { // so that both keep their last digit
			o.set(w.title(rate), when(s.Work.IsZero() && s.Products.IsZero(), number(s.Rate)))
		}
		if w.layout == Simple {
			w.setParticulars(o, s)
		}
		var marks []string
		if _, found := slices.BinarySearch(w.AssumedCV, i); found {
			marks = append(marks, remarks.Mark("cv", s.CV))
		}
		if _, found := slices.BinarySearch(w.AssumedRepairs, i); found {
			marks = append(marks, remarks.Mark("mttr", s.MTTR))
		}
		if marks != nil {
			o.set(assumed.title, text(strings.Join(marks, "; ")))
		}
		if i == line.Len()-1 && i < len(w.Warnings) {
			o.set(warnings.title, text(strings.Join(w.Warnings[i:], "\n")))
		} else if i < len(w.Warnings) {
			o.set(warnings.title, text(w.Warnings[i]))
		}
	}
	return o
}

func (w *writer) stationColumns() (fillings []filling) {
	line, isPlant := w.Line, w.layout != Simple
	// add adds a column if it is always written, or some station needs it.
	add := func(c *column, always bool, needs func(core.Station) bool, cell func(core.Station) tablefile.Cell) {
		if always || needs != nil && line.Has(needs) {
			fillings = append(fillings, filling{w.title(c), func(i int) tablefile.Cell { return cell(line.Station(i)) }})
		}
	}
	type s = core.Station
	add(station, true, nil, func(s s) tablefile.Cell { return w.name(s.Name) })
	add(cycleTime, true, nil, w.cycle)
	add(machines, true, nil, func(s s) tablefile.Cell { return whole(s.Machines) })
	add(cv, true, nil, func(s s) tablefile.Cell { return when(s.Work.IsZero() || !isPlant, number(s.CV)) })
	add(mtbf, true, nil, func(s s) tablefile.Cell { return when(s.MTBF > 0, w.time(s.MTBF, s.Uptime)) })
	add(mttr, true, nil, func(s s) tablefile.Cell { return when(s.MTBF > 0, w.time(s.MTTR, s.Repair)) })
	if line.Has(func(s s) bool { return s.Feeds != 0 }) {
		fillings = append(fillings, filling{feeds.title, func(i int) tablefile.Cell { return when(i < line.Len()-1, w.station(min(line.Next(i), line.Len()-1))) }})
	}
	add(scrap, false, func(s s) bool { return s.Scrap > 0 }, func(s s) tablefile.Cell { return number(s.Scrap) })
	add(batch, false, func(s s) bool { return s.Batch > 1 }, func(s s) tablefile.Cell { return whole(s.BatchSize()) })
	if isPlant {
		add(takes, true, nil, takesCell)
		add(gives, true, nil, func(s s) tablefile.Cell { return when(s.Gives.Rule != core.ToEach, routeCell(s.Gives)) })
		add(pieces, false, func(s s) bool { return s.Pieces > 1 || s.Gives.Rule == core.ToEach }, func(s s) tablefile.Cell {
			return cmp.Or(when(s.Gives.Rule == core.ToEach, routeCell(s.Gives)), when(s.Pieces > 1, whole(s.Pieces)))
		})
		add(rework, false, func(s s) bool { return s.Rework > 0 }, func(s s) tablefile.Cell { return number(s.Rework) })
		add(operators, false, func(s s) bool { return s.Operators != "" }, func(s s) tablefile.Cell { return w.name(s.Operators) })
		add(manual, false, func(s s) bool { return s.Manual > 0 }, func(s s) tablefile.Cell { return when(s.Operators != "", number(s.ManualShare())) })
	}
	return fillings
}

func (w *writer) cycle(s core.Station) tablefile.Cell {
	var items []string
	for _, t := range s.Products.Items() {
		items = append(items, written(t.Product)+": "+w.time(t.Time, t.Work).Text)
	}
	if items != nil {
		return text(strings.Join(items, ", "))
	} else if w.layout == Simple {
		return number(s.Time)
	}
	return w.time(s.Time, s.Work)
}

func takesCell(s core.Station) tablefile.Cell {
	var items []string
	for _, in := range s.Takes.Items() {
		items = append(items, written(in.Buffer)+when(in.Count > 1, text(fmt.Sprint(": ", in.Count))).Text)
	}
	return text(strings.Join(items, ", "))
}

func routeCell(route core.Route) tablefile.Cell {
	var items []string
	outputs := route.Outputs.Items()
	for _, o := range outputs {
		item := cmp.Or(written(o.Buffer), out)
		if route.Rule == core.ToEach {
			item += fmt.Sprint(": ", o.Pieces)
		} else if route.Rule == core.ByChance && len(outputs) > 1 {
			item += ": " + number(o.Share).Text
		}
		items = append(items, item)
	}
	return text(strings.Join(items, ", "))
}

// setParticulars writes a distribution and stops into a simple sheet, which holds failures and two changeovers.
func (w *writer) setParticulars(o *output, s core.Station) {
	timed := func(title string) string { return w.title(&column{title: title, holds: times}) }
	if !s.Work.IsZero() {
		o.set("Distribution", w.time(0, s.Work))
	}
	jams, counted := 0, [][2]string{{"Changeover time", "Lot size"}, {"Tool change time", "Tool life"}}
	for _, stop := range s.Stops.List() {
		if stop.Parts > 0 && len(counted) > 0 {
			o.set(timed(counted[0][0]), w.stopTime(stop))
			o.set(counted[0][1], whole(stop.Parts))
			counted = counted[1:]
		} else if stop.MTBF > 0 {
			jams++
			o.set(timed(fmt.Sprintf("Stop %d MTBF", jams)), number(stop.MTBF))
			o.set(timed(fmt.Sprintf("Stop %d MTTR", jams)), w.stopTime(stop))
		}
	}
}

func (w *writer) hasBuffersTable() bool { return w.layout == Tables && !w.Line.IsTree() }

// bufferColumns returns those that the line needs, with their cells by buffer.
func (w *writer) bufferColumns(least, most, present *column, previous string) (fillings []filling) {
	addCounts := func(title string, counts []int, always bool) {
		unlimited := !slices.ContainsFunc(counts, func(n int) bool { return n < core.MaxSlots })
		if counts != nil || always {
			fillings = append(fillings, filling{title, func(b int) tablefile.Cell {
				if counts == nil {
					return tablefile.Cell{}
				} else if title == most.title && counts[b] == core.MaxSlots {
					return when(unlimited, text("no limit"))
				}
				return whole(counts[b])
			}})
		}
	}
	if times := w.Line.Transits(); slices.ContainsFunc(times, func(time float64) bool { return time > 0 }) {
		fillings = append(fillings, filling{w.title(transit), func(b int) tablefile.Cell { return number(times[b]) }})
	}
	addCounts(least.title, w.Line.MinBuffers(), false)
	addCounts(most.title, w.Line.MaxBuffers(), false)
	if costs := w.Line.SlotCosts(); costs != nil {
		fillings = append(fillings, filling{cost.title, func(b int) tablefile.Cell { return number(costs[b]) }})
	}
	addCounts(present.title, w.Line.Buffers(), true)
	addCounts(previous, w.Previous, false)
	return fillings
}

// amongStations turns a column by buffer into one by station. A buffer stands with the first that gives to it.
func (w *writer) amongStations(f filling) filling {
	names := w.Line.BufferNames()
	return filling{f.title, func(i int) tablefile.Cell {
		links := slices.DeleteFunc(slices.Clone(w.Line.Outputs(i)), func(l core.Link) bool { return l.Buffer == core.Exit })
		var items []string
		for _, link := range links {
			if cell := f.cell(link.Buffer); w.Line.Buffer(link.Buffer).Givers[0] != i || cell.Text == "" {
				continue
			} else if len(links) == 1 {
				return cell
			} else {
				items = append(items, written(names[link.Buffer])+": "+cell.Text)
			}
		}
		return text(strings.Join(items, ", "))
	}}
}

func (w *writer) buffers() *output {
	o, fillings := newOutput(buffersForm.name), w.bufferColumns(minSlots, maxSlots, slots, previousSlots)
	for b, name := range w.Line.BufferNames() {
		if !w.hasBuffersTable() {
			break
		}
		o.add()
		o.set(buffer.title, w.name(name))
		for _, f := range fillings {
			o.set(f.title, f.cell(b))
		}
	}
	return o
}
