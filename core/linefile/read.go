package linefile

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core"
)

// A reader turns a table into a line.
type reader struct {
	*table
	file     File
	header   header
	columns  [roles]*column
	stations []row
	values   [roles][]quantity // by station; all absent for a missing column
}

func (t *table) read(ctx context.Context) (*File, error) {
	r := &reader{table: t, header: findHeader(t.rows)}
	if len(t.rows) == 0 {
		return nil, errors.New("the file is empty")
	}
	if r.header.score() == 0 {
		return nil, fmt.Errorf("row %d: found no header, and so no column for the cycle time or the rate; the stations need a row above them such as Name,Cycle time,Buffer", t.rows[0].number)
	}
	var err error
	if r.columns, err = r.header.byRole(); err != nil {
		return nil, err
	}
	for _, step := range []func() error{r.selectRows, r.checkWidths, func() error { return r.readValues(ctx) }, r.buildLine, r.readBuffers, r.checkSense} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.warnOfUnused()
	for _, warning := range t.warnings {
		accented := func(s core.Station) bool {
			return strings.ContainsFunc(s.Name, func(c rune) bool { return c > unicode.MaxASCII })
		}
		if warning != guessedEncoding || slices.ContainsFunc(r.file.Line.Stations(), accented) {
			r.warn("%s", warning)
		}
	}
	return &r.file, nil
}

func (r *reader) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.file.Warnings[max(len(r.file.Warnings)-10, 0):], warning) {
		r.file.Warnings = append(r.file.Warnings, warning)
	}
}

var summaryName = regexp.MustCompile(`(?i)^(((grand |sub-?|line )?totals?|sum|summe|gesamt|average|avg|takt|lead time|bottleneck|throughput)\b.*|(mean|median|max|min|maximum|minimum)( time| cycle time)?\W*)$`)

// selectRows picks the rows below the header that are stations.
func (r *reader) selectRows() error {
	rows := r.rows[r.header.at+1:]
	notes := len(rows) // where the footnotes start: lone texts at the end, after an empty row
	for i := len(rows) - 1; i > 0 && rows[i].width() == 1 && !startsWithDigit(rows[i].cells[0]) && r.header.row.width() > 1; i-- {
		if rows[i].number > rows[i-1].number+1 {
			notes = i
		}
	}
	for i, row := range rows {
		label := row.text(0)
		if c := r.columns[name]; c != nil && row.text(c.index) != "" {
			label = row.text(c.index)
		}
		if summaryName.MatchString(label) {
			r.warn("row %d (%s) is a summary, and was left out", row.number, quote(label))
		} else if row.isComment() || i >= notes {
			r.warn("row %d is a comment, and was left out", row.number)
		} else {
			r.stations = append(r.stations, row)
		}
	}
	if n := len(r.stations); n < 2 || n > core.MaxStations {
		return fmt.Errorf("row %d: a line has 2 to %d stations, but there are %d below the header; each station needs a row of its own", r.header.row.number, core.MaxStations, n)
	}
	return nil
}

// checkWidths catches a separator inside a value, which would shift the rest of its row.
func (r *reader) checkWidths() error {
	if r.inspect != nil {
		return nil
	}
	columns := len(r.header.row.cells)
	even := !slices.ContainsFunc(r.stations, func(s row) bool { return len(s.cells) != len(r.stations[0].cells) })
	for _, row := range r.stations {
		if row.width() > columns || r.separator == ',' && len(row.cells) > columns && !even {
			return fmt.Errorf("row %d, column %s: the row has %d cells but the header has %d; put quotes round any value with a %q in it, such as a decimal comma",
				row.number, columnLetter(columns), len(row.cells), columns, r.separator)
		}
	}
	return nil
}

func (r *reader) readValues(ctx context.Context) error {
	var stored [roles][]storage
	marks := notation{commaSeparated: r.separator == ','}
	// each visits the numeric cells, in reading order.
	each := func(visit func(c *column, i int, text string) error) error {
		for i, row := range r.stations {
			for n := range r.header.columns {
				if c := &r.header.columns[n]; c.role > name {
					if err := visit(c, i, row.text(c.index)); err != nil {
						return c.fault(row, "%v", err)
					}
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		return nil
	}
	for role := range roles {
		stored[role], r.values[role] = make([]storage, len(r.stations)), slices.Repeat([]quantity{{absent: true}}, len(r.stations))
	}
	err := each(func(c *column, i int, text string) (err error) {
		if r.inspect != nil {
			stored[c.role][i], err = r.inspect(r.stations[i].number, c.index)
		}
		if stored[c.role][i].kind == asTyped {
			marks.observe(text)
		}
		return err
	})
	if err != nil {
		return err
	}
	return each(func(c *column, i int, text string) error {
		if c.role == mtbf && slices.Contains([]string{"inf", "infinity", "∞"}, strings.ToLower(text)) {
			return nil
		}
		q, err := marks.quantity(text, stored[c.role][i], c.unit)
		isTime := c.role == cycleTime || c.role == mtbf || c.role == mttr
		if err == nil && (q.seconds > 0 && !isTime || q.percent && c.role != cv) {
			err = fmt.Errorf("got %s as a time or a percentage, want a plain number", quote(text))
		}
		r.values[c.role][i] = q
		return err
	})
}

func (r *reader) warnOfUnused() {
	var titles []string
	named := len(r.header.columns)
	for _, c := range r.header.columns {
		if c.role == unused && c.title != "" {
			titles = append(titles, quote(c.title))
		} else if c.role == unused && slices.ContainsFunc(r.stations, func(s row) bool { return s.text(c.index) != "" }) {
			titles = append(titles, columnLetter(c.index)+" (no title)")
		}
	}
	if slices.ContainsFunc(r.stations, func(s row) bool { return s.width() > named }) {
		titles = append(titles, "those from "+columnLetter(named)+" on (no title)")
	}
	if len(titles) > 0 {
		r.warn("columns not used: %s", strings.Join(titles, ", "))
	}
}
