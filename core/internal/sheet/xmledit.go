package sheet

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A document is XML that is being edited. Every byte that no edit names stays.
type document struct {
	source []byte
	root   *element
	edits  []splice
}

type splice struct {
	from, to int
	text     string
}

// An element knows where it is in its document.
type element struct {
	xml.StartElement // with the prefix as its space
	children         []*element

	start, inside, closing, end int // its two tags reach from the first to the second, and from the third to the last

	tag, appended string // its edits: a new opening tag, and further content
}

func parseXML(source []byte) (*document, error) {
	decoder, open := xml.NewDecoder(bytes.NewReader(source)), []*element{{}}
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		from := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := &element{StartElement: token, start: from, inside: int(decoder.InputOffset())}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			parent.closing, parent.end, open = from, int(decoder.InputOffset()), open[:max(len(open)-1, 1)]
		}
		if err == io.EOF && len(open) == 1 && len(parent.children) == 1 {
			return &document{source: source, root: parent.children[0]}, nil
		} else if err != nil {
			return nil, errors.Join(errors.New("a part is no XML in UTF-8; save the workbook again"), err)
		}
	}
}

// all returns the elements at the end of a path of names.
func (e *element) all(path ...string) (found []*element) {
	if len(path) == 0 {
		return []*element{e}
	}
	for _, child := range e.children {
		if child.Name.Local == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// first is all for one element, or nil.
func (e *element) first(path ...string) *element { return append(e.all(path...), nil)[0] }

func (e *element) get(name string) string { return attribute(e.StartElement, name) }

// qualified gives the tags in some XML the element's prefix.
func (e *element) qualified(markup string) string {
	if e.Name.Space == "" {
		return markup
	}
	return strings.NewReplacer("</", "</"+e.Name.Space+":", "<", "<"+e.Name.Space+":").Replace(markup)
}

func (d *document) text(e *element) string {
	return html.UnescapeString(string(d.source[e.inside:e.closing]))
}

// replace puts markup in place of an element.
func (d *document) replace(e *element, markup string) {
	d.edits = append(d.edits, splice{e.start, e.end, e.qualified(markup)})
}

// insert puts markup into an element: before the given child or, if that is nil, at the end.
func (d *document) insert(parent, before *element, markup string) {
	if before == nil {
		parent.appended += parent.qualified(markup)
	} else {
		d.edits = append(d.edits, splice{before.start, before.start, parent.qualified(markup)})
	}
}

var tagEnd = regexp.MustCompile(`\s*/?>$`)

// set gives an element an attribute.
func (d *document) set(e *element, name, value string) {
	if e.tag == "" {
		e.tag = string(d.source[e.start:e.inside])
	}
	at := tagEnd.FindStringIndex(e.tag)
	at[1] = at[0]
	if e.get(name) != "" {
		at = regexp.MustCompile(`\s(\w+:)?` + name + `\s*=\s*("[^"]*"|'[^']*')`).FindStringIndex(e.tag)
	}
	e.tag = fmt.Sprintf(`%s %s="%s"%s`, e.tag[:at[0]], name, html.EscapeString(value), e.tag[at[1]:])
}

// splices turns the edits of an element, and of all within it, into those of the document.
func (d *document) splices(e *element) {
	for _, child := range e.children {
		d.splices(child)
	}
	if isEmpty := e.inside == e.end; isEmpty && e.appended != "" { // as in <row r="4"/>
		if e.tag == "" {
			e.tag = string(d.source[e.start:e.inside])
		}
		e.tag = strings.TrimSuffix(e.tag, "/>") + ">" + e.appended + e.qualified("</"+e.Name.Local+">")
	} else if e.appended != "" {
		d.edits = append(d.edits, splice{e.closing, e.closing, e.appended})
	}
	if e.tag != "" {
		d.edits = append(d.edits, splice{e.start, e.inside, e.tag})
	}
}

// finish returns the document with its edits.
func (d *document) finish() (edited []byte) {
	d.splices(d.root)
	slices.SortStableFunc(d.edits, func(a, b splice) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	at := 0
	for _, edit := range d.edits {
		if edit.from >= at { // and not within an element that is replaced
			edited, at = append(append(edited, d.source[at:edit.from]...), edit.text...), edit.to
		}
	}
	return append(edited, d.source[at:]...)
}
