package plant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"
)

// Options settle what a file leaves open.
type Options struct {
	// Key returns what a title means in a simple sheet, and whether the user has said so.
	Key func(title string) (key string, unit figure.Unit, isChosen bool)

	CV *float64
}

// A Result is what was read.
type Result struct {
	Line     *core.Line
	Options  []core.Option
	Units    map[string]string
	Table    *sheet.Table // that takes the addition, if any can
	Addition sheet.Addition
}

// A reader holds what all tables of a file share, and the first fault in any.
type reader struct {
	*remarks.Log
	options Options
	err     error

	tables map[string]*table // by the names of their forms
	marks  figure.Notation

	unit        string // of the line
	unitsDiffer bool   // some title names another
	samples     map[string][]float64

	stationsByName map[string][]int
	bufferRows     map[int]*record // that last spoke of each buffer
}

// further returns the form of a page that is one of a plant's further tables, and the row of its header, or -1.
func further(p sheet.Page) (form, int) {
	i := slices.IndexFunc(furtherForms, func(f form) bool { return isTitle(p.Name, f.name) })
	if i < 0 || p.Table == nil {
		return form{}, -1
	}
	return furtherForms[i], headerOf(p.Table, furtherForms[i].columns[0])
}

// IsFurther reports whether a page is one of the tables beside the stations.
func IsFurther(p sheet.Page) bool { _, head := further(p); return head >= 0 }

// marks are the columns that no simple sheet has.
var marks = []*column{takes, gives, pieces, rework, operators, manual}

// Claims reports whether a table of a book holds a plant's stations. It must have a column of that format only, with cells that make
// some sense there or with none, or else times by product. Any other may be a simple sheet that earlier releases read.
func Claims(cells *sheet.Table, book *sheet.Book) bool {
	named := func(f form) (names []string) {
		for _, p := range book.Pages {
			for n := 0; isTitle(p.Name, f.name) && IsFurther(p) && n < len(p.Table.Rows); n++ {
				names = append(names, nameIn(p.Table.Rows[n].Filled()[0].Text).name)
			}
		}
		return names
	}
	head := headerOf(cells, append(slices.Clone(marks), cycleTime)...)
	if head < 0 || headerOf(cells, stationsForm.columns...) < 0 {
		return false
	}
	body, crews, products := cells.Rows[head+1:], named(crewsForm), named(productsForm)
	for index, title := range cells.Rows[head].Cells {
		c, filled := stationsForm.column(title.Text), false
		if !slices.Contains(marks, c) && (c != cycleTime || products == nil) {
			continue
		}
		elsewhere := map[string]bool{out: true}
		for n := 0; n < len(body) && (c == takes || c == gives); n++ {
			for other, cell := range body[n].Cells {
				for _, i := range splitList(cell.Text) {
					elsewhere[i.name] = elsewhere[i.name] || other != index && (i.quoted || !figure.IsNone(i.name) && (other == 0 || !figure.IsNumber(cell)))
				}
			}
		}
		for _, row := range body {
			cell := row.At(index)
			filled = filled || !cell.Blank()
			if c.holds != words && c != cycleTime && figure.IsNumber(cell) || c == operators && crews != nil || slices.ContainsFunc(splitList(cell.Text), func(i item) bool {
				return elsewhere[i.name] || i.value != "" && (c == pieces || slices.Contains(products, i.name))
			}) {
				return true
			}
		}
		if !filled && c != cycleTime {
			return true
		}
	}
	return false
}

// begin opens the further tables of a book.
func begin(main *sheet.Table, book *sheet.Book, options Options, log *remarks.Log) *reader {
	r := &reader{Log: log, options: options, tables: map[string]*table{}, marks: figure.Notation{CommaSeparated: main.Separator == ','}, bufferRows: map[int]*record{}}
	for _, p := range book.Pages {
		switch f, head := further(p); {
		case head < 0 || p.Table == main:
		case p.Fault != nil:
			r.err = cmp.Or(r.err, p.Table.Blame(p.Fault))
		case p.Hidden:
			r.Doubt("the sheet %q is hidden, and was left out; show it or rename it", p.Name)
		case r.tables[f.name] != nil:
			r.failf(p.Table, "there is another table %s; join the two", f.name)
		default:
			r.tables[f.name] = r.open(p.Table, f, head)
		}
	}
	return r
}

// Read returns the plant whose stations a table of a book holds.
func Read(cells *sheet.Table, book *sheet.Book, options Options, log *remarks.Log) (Result, error) {
	r := begin(cells, book, options, log)
	stations := r.open(cells, stationsForm, headerOf(cells, append(slices.Clone(marks), cycleTime)...))
	r.tables[stationsForm.name] = stations
	r.checkOthers(cells, book)
	if n := len(stations.records); n < 2 || n > core.MaxStations {
		r.failf(cells, "%s: a line has 2 to %d stations, but there are %d below the header", cells.Rows[stations.head], core.MaxStations, n)
	}
	var spec core.Spec
	r.readSettings(&spec, stations.unit())
	r.readStations(&spec, stations)
	line := r.complete(spec)
	if r.err != nil {
		return Result{}, r.err
	}
	r.ReportCV(line, func(i int) sheet.Row { return stations.records[i].Row }, options.CV, stations.has(assumed))
	r.ReportRepairs(true)
	return r.result(line)
}

// Extend returns the line of a simple sheet with what the further tables of its book add.
func Extend(line *core.Line, cells *sheet.Table, book *sheet.Book, options Options, log *remarks.Log) (Result, error) {
	r, spec := begin(cells, book, options, log), line.Spec()
	if r.readSettings(&spec, spec.TimeUnit); spec.TimeUnit != line.TimeUnit() && line.TimeUnit() != "" {
		r.failf(r.tables[settingsForm.name].Table, "the unit is that of the cycle time, %s", line.TimeUnit())
	}
	r.index(spec.Stations)
	spec.Transit = line.Transits()
	if line = r.complete(spec); r.err != nil {
		return Result{}, r.err
	}
	return r.result(line)
}

// checkOthers speaks of the tables that are not used, since one may be misnamed.
func (r *reader) checkOthers(main *sheet.Table, book *sheet.Book) {
	for _, p := range book.Pages {
		if p.Table == main || p.Hidden || IsFurther(p) || p.Fault == nil && len(p.Table.Rows) == 0 || strings.HasPrefix(p.Name, sheet.SummarySheet) {
			continue
		} else if p.Fault != nil {
			r.err = cmp.Or(r.err, fmt.Errorf("sheet %q: %w", p.Name, p.Fault))
			continue
		}
		i := slices.IndexFunc(furtherForms, func(f form) bool {
			head := headerOf(p.Table, f.columns[0])
			return isTitle(p.Name, f.name) || head >= 0 && !slices.ContainsFunc(p.Table.Rows[head].Filled(), func(c sheet.Cell) bool { column, _, unused := r.match(f, c.Text); return column == nil && !unused })
		})
		if i >= 0 {
			r.failf(p.Table, "to be read, the table needs the name %s and a column %s; to be passed over, neither", furtherForms[i].name, furtherForms[i].columns[0].title)
		}
		r.Warn("the table %q is not used", p.Name)
	}
}

// complete adds the further tables to a line's stations.
func (r *reader) complete(spec core.Spec) *core.Line {
	r.readPeople(&spec)
	r.readStops(&spec)
	if line := r.build(core.Spec{Stations: spec.Stations, Crews: spec.Crews, Mix: spec.Mix}); line != nil {
		r.readBuffers(&spec, line)
	}
	return r.build(spec)
}

var inScripts = strings.NewReplacer("gives=None", `"out" under Gives`, "want None", "leave it blank", "takes or gives", "Takes or Gives", "has no mix", "has no table Products")

// causeOf returns a fault in the terms of the tables, and tells of each station and buffer that it mentions.
func causeOf(fault *core.ParamError, spec core.Spec, station, buffer func(int)) string {
	return inScripts.Replace(fault.CauseIn(core.Terms{
		Station:    func(i int) string { station(i); return "station " + cmp.Or(spec.Stations[i].Name, strconv.Itoa(i+1)) },
		Buffer:     func(b int) string { buffer(b); return "the buffer" },
		Throughput: func(x float64) string { return fmt.Sprint(x) },
	}))
}

// build returns a line, and puts what core finds wrong with it at a cell.
func (r *reader) build(spec core.Spec) *core.Line {
	if r.err != nil {
		return nil
	}
	line, err := spec.Line()
	fault := new(core.ParamError)
	if !errors.As(err, &fault) {
		r.err = err
		return line
	}
	var blamed *record
	cause := causeOf(fault, spec, func(i int) {
		if rows := r.tables[stationsForm.name].rows(); rows != nil {
			blamed = cmp.Or(blamed, rows[i])
		}
	}, func(b int) { blamed = cmp.Or(blamed, r.bufferRows[b]) })
	for _, f := range []form{settingsForm, productsForm, crewsForm} {
		if rows := r.tables[f.name].rows(); len(rows) > 0 && f.columns[1].keyword == fault.Param {
			blamed = rows[len(rows)-1]
		}
	}
	if blamed == nil {
		r.err = errors.New(cause)
	} else {
		blamed.faultf(blamed.table.form.blamed(fault.Param), "%s", cause)
	}
	return nil
}

func (f form) blamed(keyword string) *column {
	return append(slices.DeleteFunc(slices.Clone(f.columns), func(c *column) bool { return c.keyword != keyword }), nil)[0]
}

func (r *reader) result(line *core.Line) (Result, error) {
	result := Result{Line: line, Options: r.readOptions(line), Units: map[string]string{}}
	if t := r.tables[optionsForm.name]; r.err != nil {
		return Result{}, r.err
	} else if t != nil && t.places[price].text != "" {
		result.Units[price.key] = t.places[price].text
	}
	for _, t := range []*table{r.tables[stationsForm.name], r.tables[buffersForm.name]} {
		if t == nil {
			continue
		}
		for c, p := range t.places {
			if c.key != "" && p.unit.Seconds > 0 && c != rate || c == cost && p.text != "" {
				result.Units[c.key] = cmp.Or(figure.UnitName(p.unit.Seconds), p.text)
			}
		}
		if a, ok := t.addition(line); ok {
			result.Table, result.Addition = t.Table, a
		}
	}
	if slots, options := result.Units[cost.key], result.Units[price.key]; slots != "" && options != "" && slots != options {
		r.Doubt("the slots are priced in %s and the options in %s, which were taken for the same; give both in one currency", sheet.Quote(slots), sheet.Quote(options))
	}
	return result, nil
}
