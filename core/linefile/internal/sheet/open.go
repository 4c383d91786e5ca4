package sheet

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/starline-lab/starline/core/textfile"
)

// TopRows is how far down a header may be.
const TopRows = 100

// A Judge tells how much the top of a table looks like what is sought, and whether it is that.
type Judge func(*Table) (score int, sought bool)

// Open returns the named table of a file, whose content tells its format. If name is "", it returns the only one that is sought.
func Open(ctx context.Context, data []byte, name string, judge Judge) (*Table, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return openArchive(ctx, data, name, judge)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old .xls workbook or one with a password; save it as .xlsx or CSV without one")
	}
	text, guessed, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	t, err := openText(text, name, judge)
	if !guessed {
		return t, err
	}
	score := 0
	if err == nil {
		t.GuessedEncoding = "Windows-1252"
		score, _ = judge(t)
	}
	// Chinese spreadsheets save CSV in their own code page, which only the titles can tell from the Western one.
	if text, ok := textfile.DecodeChinese(data); ok {
		if chinese, err := openText(text, name, judge); err == nil {
			if better, sought := judge(chinese); sought && better > score {
				chinese.GuessedEncoding = "GB 18030"
				return chinese, nil
			}
		}
	}
	return t, err
}

func openText(text, name string, judge Judge) (*Table, error) {
	if pages := markdownTables(text); len(pages) > 0 {
		return choose(pages, 0, name, judge)
	} else if name != "" {
		return nil, fmt.Errorf("this is a text file, so it has no sheet %q", name)
	}
	return readDelimited(text, judge)
}

// A page is a table that has not been read yet.
type page struct {
	name   string
	hidden bool
	read   func() (*Table, error)
}

// choose falls back on the active page, for the error that it will give.
func choose(pages []page, active int, wanted string, judge Judge) (chosen *Table, err error) {
	var names, sought []string
	for _, p := range pages {
		if names = append(names, p.name); wanted != "" && strings.EqualFold(p.name, wanted) {
			return p.read()
		}
		if wanted != "" || p.hidden || len(pages) == 1 {
			continue
		}
		if t, err := p.read(); err == nil {
			if _, ok := judge(t); ok {
				chosen, sought = t, append(sought, p.name)
			}
		}
	}
	switch {
	case wanted != "":
		return nil, fmt.Errorf("there is no sheet %q; the sheets are %q", wanted, names)
	case len(pages) == 0:
		return nil, errors.New("the workbook has no sheets")
	case len(sought) > 1:
		return nil, fmt.Errorf("the sheets %q each hold a line; choose one with sheet= or --sheet", sought)
	case chosen == nil:
		return pages[min(max(active, 0), len(pages)-1)].read()
	}
	return chosen, nil
}

func damaged(cause error) error { return fmt.Errorf("the workbook is damaged: %w", cause) }

func openArchive(ctx context.Context, data []byte, name string, judge Judge) (t *Table, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			t, err = nil, damaged(fmt.Errorf("%v", cause))
		}
	}()
	parts, err := unpack(data)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(parts["mimetype"], []byte("opendocument.spreadsheet")) {
		pages, err := odsSheets(ctx, parts)
		if err != nil {
			return nil, err
		}
		return choose(pages, 0, name, judge)
	}
	book, err := openXLSX(data, parts)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	return choose(book.sheets(ctx), book.GetActiveSheetIndex(), name, judge)
}

// unpack returns the files in an archive, by their names in lower case.
func unpack(data []byte) (map[string][]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	left := uint64(MaxUnpacked)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", MaxUnpacked>>20)
		}
		left -= part.UncompressedSize64
	}
	parts := map[string][]byte{}
	for _, part := range archive.File {
		opened, err := part.Open()
		if err == nil {
			parts[partName(part.Name)], err = io.ReadAll(opened) // which stops at the declared size
		}
		if err != nil {
			return nil, damaged(err)
		}
	}
	return parts, nil
}

func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

// attribute returns the value of an element's attribute, or "".
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
