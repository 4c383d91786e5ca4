package plant

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/tablefile"
)

// A Layout is a way to put a line into tables.
type Layout int

// The layouts.
const (
	Simple   Layout = iota // one table as the releases wrote it, which cannot hold every line
	OneTable               // a plant's, as far as possible among the stations
	Tables                 // a plant's
)

// A Writing is a line, with what is said beside it.
type Writing struct {
	Line     *core.Line
	Previous []int // the buffers that the line's replace, if any
	Warnings []string

	AssumedCV, AssumedRepairs []int
}

type writer struct {
	Writing
	layout Layout
	unit   string // in the titles

	names   map[string]int // how many stations have each
	samples *output
	sets    map[core.Distribution]string
}

// An output is a table whose columns come in the order in which they are first set.
type output struct {
	tablefile.Table
	indexes map[string]int
}

func newOutput(name string) *output {
	return &output{tablefile.Table{Name: name, Rows: [][]tablefile.Cell{nil}}, map[string]int{}}
}

// set fills a cell of the last row, which must have been added.
func (o *output) set(title string, cell tablefile.Cell) {
	i, known := o.indexes[title]
	if !known {
		i, o.indexes[title], o.Rows[0] = len(o.indexes), len(o.indexes), append(o.Rows[0], text(title))
	}
	row := &o.Rows[len(o.Rows)-1]
	*row = append(*row, make([]tablefile.Cell, max(i+1-len(*row), 0))...)
	(*row)[i] = cell
}

func (o *output) add() { o.Rows = append(o.Rows, nil) }

func text(text string) tablefile.Cell { return tablefile.Cell{Text: text} }
func whole(n int) tablefile.Cell {
	return tablefile.Cell{Text: strconv.Itoa(n), Kind: tablefile.Number}
}

var likeThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

func number(x float64) tablefile.Cell {
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if x >= 1e-4 && x < 1e15 {
		text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	if likeThousands.MatchString(text) {
		text += "0"
	}
	return tablefile.Cell{Text: text, Kind: tablefile.Number}
}

func when(condition bool, cell tablefile.Cell) tablefile.Cell {
	if condition {
		return cell
	}
	return tablefile.Cell{}
}

// Tables returns those that hold the line in a layout.
func (w Writing) Tables(layout Layout) (tables []tablefile.Table) {
	r := &writer{w, layout, w.Line.TimeUnit(), map[string]int{}, newOutput(samplesForm.name), map[core.Distribution]string{}}
	settings := newOutput(settingsForm.name)
	if unit := figure.ParseUnit(r.unit); r.unit != "" && (!plainName.MatchString(r.unit) || strings.ContainsAny(r.unit, " /_") || unit.Seconds != figure.Seconds(r.unit) || unit.Kind == figure.NoUnit || r.unit == "cycles") {
		settings.addPair(setting, text("Unit"), value, text(written(r.unit)))
		r.unit = ""
	}
	if w.Line.Pallets() > 0 {
		settings.addPair(setting, text("Pallets"), value, whole(w.Line.Pallets()))
	}
	for _, s := range w.Line.Stations() {
		r.names[s.Name]++
	}
	outputs := []*output{r.stations(), r.buffers(), r.stops(), r.crews(), r.products(), settings, r.samples}
	if layout == Simple {
		outputs = outputs[:1]
		outputs[0].Name = ""
	}
	for _, o := range outputs {
		for i, row := range o.Rows {
			o.Rows[i] = append(row, make([]tablefile.Cell, len(o.indexes)-len(row))...)
		}
		if len(o.Rows) > 1 {
			tables = append(tables, o.Table)
		}
	}
	return tables
}

func (o *output) addPair(first *column, name tablefile.Cell, second *column, value tablefile.Cell) {
	o.add()
	o.set(first.title, name)
	o.set(second.title, value)
}

// title returns that of a column, with its unit.
func (w *writer) title(c *column) string {
	switch {
	case c == rate:
		return strings.Replace("Rate (cycles/"+w.unit+")", "/)", ")", 1)
	case c == scrap:
		return "Scrap (fraction)"
	case c.holds == times && w.unit != "":
		return c.title + " (" + w.unit + ")"
	}
	return c.title
}

// time returns the cell for a mean or, if there is one, for its distribution. Many samples go into their own table.
func (w *writer) time(mean float64, d core.Distribution) tablefile.Cell {
	const mostInCell = 20
	if d.IsZero() {
		return number(mean)
	}
	var texts []string
	for _, x := range d.Parameters() {
		texts = append(texts, number(x).Text)
	}
	if keyword := map[core.Family]string{core.Gamma: "cv=", core.Lognormal: "cv=", core.Weibull: "shape="}[d.Family()]; keyword != "" {
		texts[1] = keyword + texts[1]
	}
	if len(texts) > mostInCell && w.layout == Tables {
		if w.sets[d] == "" {
			w.sets[d] = fmt.Sprint("Set ", len(w.sets)+1)
			for _, x := range d.Parameters() {
				w.samples.addPair(set, text(w.sets[d]), &column{title: w.title(sample)}, number(x))
			}
		}
		texts = []string{w.sets[d]}
	}
	return text(string(d.Family()) + "(" + strings.Join(texts, ", ") + ")")
}

func (w *writer) stopTime(stop core.Stop) tablefile.Cell {
	if stop.Time == usualTime(stop, stop.Time.Mean()) {
		return number(stop.Time.Mean())
	}
	return w.time(0, stop.Time)
}

// station returns what refers to one.
func (w *writer) station(i int) tablefile.Cell {
	switch name := w.Line.Station(i).Name; {
	case name != "" && w.names[name] == 1:
		return w.name(name)
	case w.layout == Simple:
		return whole(i + 1)
	}
	return text(fmt.Sprint("#", i+1))
}

func (w *writer) name(name string) tablefile.Cell {
	if w.layout == Simple {
		return text(name)
	}
	return text(written(name))
}

func (w *writer) stops() *output {
	o := newOutput(stopsForm.name)
	var stops []core.Stop
	used := map[*column]bool{stopped: true, kind: true, duration: true}
	for _, s := range w.Line.Stations() {
		stops = append(stops, s.Stops.List()...)
	}
	for _, stop := range stops {
		used[stopColumns[kindOf(stop)]], used[start], used[helpers] = true, used[start] || stop.Every > 0, used[helpers] || stop.Crew != ""
	}
	for i, s := range w.Line.Stations() {
		for _, stop := range s.Stops.List() {
			o.add()
			cells := map[*column]tablefile.Cell{
				stopped: w.station(i), kind: text(kindOf(stop)), duration: w.stopTime(stop), between: when(stop.MTBF > 0, w.time(stop.MTBF, stop.Uptime)), helpers: w.name(stop.Crew),
				parts: when(stop.Parts > 0, whole(stop.Parts)), every: when(stop.Every > 0, number(stop.Every)), start: when(stop.Every > 0, number(stop.Start)),
			}
			for _, c := range stopsForm.columns {
				if used[c] {
					o.set(w.title(c), cells[c])
				}
			}
		}
	}
	return o
}

func kindOf(stop core.Stop) string {
	switch {
	case stop.Clock:
		return clockFailure
	case stop.MTBF > 0:
		return failure
	case stop.Parts > 0:
		return changeover
	case stop.Switch:
		return productSwitch
	}
	return rest
}

func (w *writer) crews() *output {
	o := newOutput(crewsForm.name)
	for _, c := range w.Line.Crews() {
		o.addPair(crew, w.name(c.Name), members, whole(c.Members))
	}
	return o
}

func (w *writer) products() *output {
	o, mix := newOutput(productsForm.name), w.Line.Mix()
	for first, n := 0, 1; n <= len(mix.Sequence); n++ {
		if n == len(mix.Sequence) || mix.Sequence[n] != mix.Sequence[first] {
			o.addPair(product, w.name(mix.Sequence[first]), lot, whole(n-first))
			first = n
		}
	}
	for n := 0; n < len(mix.Products) && mix.Sequence == nil; n++ {
		o.addPair(product, w.name(mix.Products[n].Name), share, number(mix.Products[n].Share))
	}
	return o
}
