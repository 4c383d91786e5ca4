package guess

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// toAdd says what a plant's file needs, for what a column or a word in its title may mean.
var toAdd = map[role]string{
	reworkWords: `If a cycle is done again on the spot, name the column "Rework chance"; for a repair station add a column Gives, as in "Pack: 90%, Repair: 10%"`,
	palletWords: `For a limit on the parts in the line, add a table Settings with a row Pallets`,
	shiftWords:  `For breaks and nights, add a table Stops with rows of the kind "break"`,
	routeWords:  `To say where parts go, add columns Takes and Gives, as in "Frame, Wheel" and "Pack: 90%, Repair: 10%"; "out" leaves the line`,
	crewWords:   `For people whom stations share, name them in a column "Operator crew", and add a table Crews`,
	product:     `For a mix, give each station one row with times such as "A: 50, B: 70", and add a table Products`,
	changeover:  `. For one between products, add a table Stops with rows of the kind "switch"`,
}

// reportColumns tells the columns that are not modelled from the irrelevant ones, and says how unusual titles were read.
func (r *roster) reportColumns() {
	var irrelevant, readings []string
	addends := r.addendsOfTime()
	for _, c := range r.header.columns {
		_, used := c.role.use()
		switch cells := r.cells(c); {
		case used && c.tier != plainest && c.group == "" && c.role != name && len(cells) > 0:
			r.Convert("%s is %s", quote(c.title), c.role.noun())
		case c.role == carriedWarnings:
			for _, cell := range cells {
				r.Carry(cell.Text)
			}
		case c.role == reading && slices.ContainsFunc(cells, figure.IsNumber):
			readings = append(readings, c.title)
		case used, c.role.isOneOf(assumedMarks, ownOutput), c.role == ignored && c.tier == chosen:
		case len(cells) > 0 && !slices.Contains(addends, c) && r.whyItBears(c, cells) != "":
			r.doubtColumn(c, r.whyItBears(c, cells))
		case c.title != "":
			irrelevant = append(irrelevant, quote(c.title))
		case len(cells) > 0:
			irrelevant = append(irrelevant, strings.TrimPrefix(c.place, "column ")+" (no title)")
		}
	}
	if named := r.header.row.Width(); slices.ContainsFunc(r.stations, func(s station) bool { return s.Width() > named }) {
		irrelevant = append(irrelevant, "those from "+sheet.Letter(named)+" on (no title)")
	}
	if len(readings) > 0 {
		r.Doubt("the columns %s to %s seem to be repeated readings, and were left out. Give their spread in a column \"Std dev\"; to leave one out, give %s", quote(readings[0]), quote(readings[len(readings)-1]), r.ToType(readings[0], string(ignored)))
	}
	if len(irrelevant) > 0 {
		r.Warn("columns not used: %s", strings.Join(irrelevant, ", "))
	}
}

// whyItBears returns what to say of an unused column, or "" if it is irrelevant.
func (r *roster) whyItBears(c *column, cells []sheet.Cell) string {
	allAre := func(x float64) bool {
		return !slices.ContainsFunc(cells, func(cell sheet.Cell) bool { value, _ := figure.Roughly(cell); return value != x })
	}
	varies := slices.ContainsFunc(cells, func(cell sheet.Cell) bool { return figure.Fold(cell.Text) != figure.Fold(cells[0].Text) })
	hasNumbers := slices.ContainsFunc(cells, figure.IsNumber)
	switch isOpen := c.role.isOneOf(ignored, unknown, route) && cmp.Or(r.column(sequence), r.column(predecessor), r.column(successor)) == nil; {
	case c.isAlias && r.column(machines) == nil && strings.HasSuffix(squeeze(c.title), "s") && hasNumbers && varies:
		return "if it counts parallel machines, give " + r.toType(c, machines)
	case isOpen && (c.role == ignored || c.index == 0) && isShuffledSequence(cells):
		return "the rows were read in their own order. To sort them by it, give " + r.toType(c, sequence)
	case isOpen && !bears(c, cells) && r.namesOtherStations(c):
		return "it names stations. If they feed this one, give " + r.toType(c, predecessor) + ", and if this one feeds them, " + r.toType(c, successor)
	case c.role == ignored, c.role == product && !varies, c.role == operators && (!hasNumbers && !repeats(cells) || allAre(1)), c.role == batchSize && allAre(1), allAre(0):
		return ""
	case c.role == operators && hasNumbers:
		return "if each works on a part of their own, give " + r.toType(c, machines) + ". " + toAdd[crewWords]
	case c.role == operators:
		return "an operator who serves several stations can hold them up. " + toAdd[crewWords]
	case c.role == route:
		return "the rows were read in series. " + toAdd[routeWords]
	case c.role == product:
		return "to read the rows of one product, give " + r.ToSelect(c.title, cells[0].Text) + ". " + toAdd[product]
	case c.role == efficiency && cmp.Or(r.column(availability), r.column(yield), r.column(scrap), r.column(mtbf)) != nil:
		return "the stops and the scrap in the other columns were used, but not slow running; put that into the cycle time"
	case c.role == efficiency:
		return "it mixes stops, slow running and scrap. To take it all for breakdowns, give " + r.toType(c, availability)
	case c.role == stock:
		return "if it is the room after the station, and not what lies there today, give " + r.toType(c, bufferAfter)
	case c.role == batchSize:
		return "if a machine works on that many parts at once, give " + r.toType(c, batch)
	case c.role == capacity:
		return "if it counts machines, give " + r.toType(c, machines) + ", and if slots, " + r.toType(c, bufferAfter)
	case c.role.isOneOf(uptime, downtime) && c.unit.Kind == figure.OddUnit:
		return "a total for a period does not say how long one stop lasts. Add a column Availability, with the MTTR if you know it"
	case c.role == uptime, c.role == downtime:
		return "if it is the mean time of one run or one stop, give " + r.toType(c, map[role]role{uptime: mtbf, downtime: mttr}[c.role])
	case bears(c, cells) && toAdd[topicOf(c.title)] != "":
		return "it may bear on the throughput. " + toAdd[topicOf(c.title)]
	case c.role == unclear || bears(c, cells) || isUnexplained(c, cells):
		return "it may bear on the throughput. If it is a column that the manual lists, say which with " + r.toType(c, "MEANING")
	}
	return ""
}

// isShuffledSequence reports whether cells hold evenly spaced numbers, such as 10, 20, 30, in another order.
func isShuffledSequence(cells []sheet.Cell) bool {
	var numbers []float64
	for _, cell := range cells {
		x, _ := figure.Roughly(cell)
		numbers = append(numbers, x)
	}
	sorted := slices.Sorted(slices.Values(numbers))
	for i, x := range sorted {
		if x != sorted[0]*float64(i+1) {
			return false
		}
	}
	return !slices.IsSorted(numbers)
}

// namesOtherStations reports whether a column's cells list the stations of other rows, and nothing else.
func (r *roster) namesOtherStations(c *column) (some bool) {
	names := directory{}
	for i, s := range r.stations {
		names[figure.Fold(r.nameOf(s.Row))] = i
	}
	for i, s := range r.stations {
		others, err := names.find(s.Text(c.index))
		if err != nil || slices.Contains(others, i) || figure.IsNumber(s.At(c.index)) {
			return false
		}
		some = some || len(others) > 0
	}
	return some
}

func repeats(cells []sheet.Cell) bool {
	seen := map[string]bool{}
	for _, cell := range cells {
		seen[cell.Text] = true
	}
	return len(seen) < len(cells)
}

func isIrrelevant(title string) bool {
	return slices.ContainsFunc(wordsOf(title), func(word string) bool { return slices.Contains(known().phrases[irrelevantWords], word) })
}

// isUnexplained reports whether an unknown column holds figures that differ by station, and do not merely number the rows.
func isUnexplained(c *column, cells []sheet.Cell) bool {
	var figures []float64
	for _, cell := range cells {
		x, _ := figure.Roughly(cell)
		if figures = append(figures, x); math.IsNaN(x) {
			return false
		}
	}
	numbers := slices.IsSorted(figures) && !repeats(cells) && (c.index == 0 || len(cells) > 3) && !slices.ContainsFunc(figures, func(x float64) bool { return x != math.Trunc(x) })
	isOne := slices.Min(figures) == 1 && slices.Max(figures) == 1
	return c.role == unknown && c.title != "" && !isIrrelevant(c.title) && c.unit.Kind != figure.OddUnit && c.unit.Kind != figure.LengthUnit && !numbers && !isOne
}

// bears reports whether an unknown column's title or units suggest that it matters.
func bears(c *column, cells []sheet.Cell) bool {
	if isIrrelevant(c.title) { // unless that only qualifies the last word, as in "Area availability"
		named := wordsOf(withoutBrackets(c.title))
		return len(named) > 0 && known().meanings[named[len(named)-1]].role.isOneOf(availability, uptime, downtime, scrap, yield, mtbf, mttr, efficiency)
	}
	_, u := figure.Roughly(cells[0])
	return topicOf(c.title) != unknown || c.title != "" && (c.unit.Seconds > 0 || u.Seconds > 0 || c.unit.Kind == figure.ShareUnit || u.Kind == figure.ShareUnit)
}

// topicOf returns the first list of words that bear on the answer of which a title has one.
func topicOf(title string) role {
	for _, topic := range []role{reworkWords, palletWords, routeWords, crewWords, shiftWords, bearingWords} {
		for _, stem := range known().phrases[topic] {
			if slices.ContainsFunc(wordsOf(title), func(word string) bool {
				return word == stem || len(stem) > 3 && (strings.HasPrefix(word, stem) || strings.HasSuffix(word, stem))
			}) {
				return topic
			}
		}
	}
	return unknown
}

// addendsOfTime returns the unused columns of times, such as Manual and Auto, if the cycle time is their sum.
func (r *roster) addendsOfTime() (addends []*column) {
	for _, c := range r.header.columns {
		if c.role.isOneOf(unknown, unclear) && c.unit.Kind == r.pace.unit.Kind && c.unit.Seconds == r.pace.unit.Seconds && len(r.cells(c)) > 0 && bears(c, r.cells(c)) {
			addends = append(addends, c)
		}
	}
	for _, s := range r.stations {
		rest, _ := figure.Roughly(s.At(r.pace.index))
		whole := rest
		for _, c := range addends {
			if x, _ := figure.Roughly(s.At(c.index)); !math.IsNaN(x) {
				rest -= x
			}
		}
		if !(math.Abs(rest) <= 0.005*whole) {
			return nil
		}
	}
	return addends
}
