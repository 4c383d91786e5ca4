package sheet

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/starline-lab/starline/core/textfile"
)

// TopRows is how far down a header may be.
const TopRows = 100

// A Judge tells how much the top of a text, split at some separator and decoded in some way, looks like what is sought.
type Judge func(*Table) int

// A Book is the tables of a file.
type Book struct {
	Pages  []Page
	Active int // the one that shows when it is opened
}

// A Page is a table, or the reason why it cannot be read.
type Page struct {
	Name   string
	Hidden bool
	Table  *Table
	Fault  error
}

// A page is one that has not been read yet.
type page struct {
	name   string
	hidden bool
	read   func() (*Table, error)
}

func bookOf(pages []page, active int) (*Book, error) {
	if len(pages) == 0 {
		return nil, errors.New("the workbook has no sheets")
	}
	b := &Book{Active: min(max(active, 0), len(pages)-1)}
	for _, p := range pages {
		t, err := p.read()
		if errors.As(err, new(tooManyCells)) {
			return nil, err
		}
		b.Pages = append(b.Pages, Page{p.name, p.hidden, t, err})
	}
	return b, nil
}

// Named returns the page with a name.
func (b *Book) Named(name string) (Page, error) {
	var names []string
	for _, p := range b.Pages {
		if names = append(names, p.Name); strings.EqualFold(p.Name, name) {
			return p, p.Fault
		}
	}
	if names[0] == "" {
		return Page{}, fmt.Errorf("this is a text file, so it has no sheet %q", name)
	}
	return Page{}, fmt.Errorf("there is no sheet %q; the sheets are %q", name, names)
}

// Open returns the tables of a file, whose content tells its format.
func Open(ctx context.Context, data []byte, limits Limits, judge Judge) (*Book, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return openArchive(ctx, data, limits)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old .xls workbook or one with a password; save it as .xlsx or CSV without one")
	}
	text, guessed, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if kind := otherFormat(text); kind != "" {
		return nil, fmt.Errorf("%s is not read; save the stations as a table, in a CSV, Markdown, .xlsx or .ods file", kind)
	}
	book, err := openText(text, limits.Cells, judge)
	if !guessed || err != nil {
		return book, err
	}
	// Chinese spreadsheets save CSV in their own code page, which only the titles can tell from the Western one.
	score := book.decodedAs("Windows-1252", judge)
	if text, ok := textfile.DecodeChinese(data); ok {
		if chinese, err := openText(text, limits.Cells, judge); err == nil && chinese.decodedAs("GB 18030", judge) > score {
			return chinese, nil
		}
	}
	return book, nil
}

// decodedAs notes a guessed encoding in every table, and returns the best score of any.
func (b *Book) decodedAs(encoding string, judge Judge) (best int) {
	for _, p := range b.Pages {
		if p.Fault == nil {
			p.Table.GuessedEncoding, best = encoding, max(best, judge(p.Table))
		}
	}
	return best
}

func openText(text string, limit int, judge Judge) (*Book, error) {
	pages := markdownTables(text, limit)
	if pages == nil {
		pages = []page{{read: func() (*Table, error) { return readDelimited(text, limit, judge) }}}
	}
	return bookOf(pages, 0)
}

var (
	jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[{\]])`)
	htmlStart = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|table)`)
	yamlLine  = regexp.MustCompile(`^\s*($|#|---|- |[\w"' ()/.-]+:(\s|$))`)
	yamlKey   = regexp.MustCompile(`(?m)^[\s-]*[\w"' ()/.-]+:(\s|$)`)
)

// otherFormat names the format of a text that holds data, but no table.
func otherFormat(text string) string {
	switch {
	case jsonStart.MatchString(text):
		return "JSON"
	case htmlStart.MatchString(text) && markdownTables(text, 0) == nil:
		return "HTML or XML"
	}
	for line := range strings.Lines(text) {
		if !yamlLine.MatchString(line) {
			return ""
		}
	}
	if yamlKey.MatchString(text) {
		return "YAML"
	}
	return ""
}

func damaged(cause error) error { return fmt.Errorf("the workbook is damaged: %w", cause) }

func openArchive(ctx context.Context, data []byte, limits Limits) (_ *Book, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	parts, err := unpack(data, limits.Unpacked)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(parts["mimetype"], []byte("opendocument.spreadsheet")) {
		pages, err := odsSheets(ctx, parts, limits.Cells)
		if err != nil {
			return nil, err
		}
		return bookOf(pages, 0)
	}
	book, err := openXLSX(data, parts, limits)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	return bookOf(book.sheets(ctx), book.GetActiveSheetIndex())
}

// attribute returns the value of an element's attribute, or "".
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
