package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"html"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core/textfile"
)

// SummarySheet is the worksheet that AddToWorkbook adds.
const SummarySheet = "Starline summary"

const contentTypes = "[content_types].xml"

// A patch changes a workbook within its archive. Parts that it does not edit are copied as they are packed.
type patch struct {
	parts     parts
	documents map[string]*document
	added     parts
	err       error
}

// open returns a part for editing. After a failure it returns an empty one.
func (p *patch) open(part string) *document {
	if p.documents[part] == nil {
		d, err := parseXML(p.parts[part])
		if p.documents[part] = d; err != nil {
			p.documents[part], p.err = &document{root: new(element)}, cmp.Or(p.err, damaged(fmt.Errorf("%s: %w", part, err)))
		}
	}
	return p.documents[part]
}

// WorkbookType returns the extension that a workbook's name must have.
func WorkbookType(data []byte) string {
	parts, _ := unpack(data, math.MaxInt) // it has been read before
	for contentType, extension := range map[string]string{"sheet.macroEnabled.main": ".xlsm", "template.macroEnabled.main": ".xltm", "spreadsheetml.template.main": ".xltx"} {
		if bytes.Contains(parts[contentTypes], []byte(contentType)) {
			return extension
		}
	}
	return ".xlsx"
}

// AddToWorkbook returns the workbook from which t was read, with the addition and a sheet of labels and texts.
func (t *Table) AddToWorkbook(data []byte, a Addition, summary [][2]string) ([]byte, error) {
	unpacked, err := unpack(data, math.MaxInt) // it has been read before
	if err != nil {
		return nil, err
	}
	p := &patch{parts: unpacked, documents: map[string]*document{}, added: parts{}}
	for _, part := range []string{t.part, unpacked.workbook(), relationsOf(unpacked.workbook()), contentTypes} {
		p.open(part)
	}
	if p.err == nil {
		p.recalculate(t.Name, p.addCells(t, a))
		p.addSummary(t.part, summary)
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.pack(data)
}

// addSummary adds a worksheet of the same dialect as another. It needs no style: a long text goes on in the next row.
func (p *patch) addSummary(like string, summary [][2]string) {
	const width = 110
	main := p.parts.workbook()
	book, links, types := p.open(main), p.open(relationsOf(main)), p.open(contentTypes)
	sheets, relations := book.root.all("sheets", "sheet"), p.parts.related(main)
	name, part, id, number := SummarySheet, path.Join(path.Dir(like), "starline.xml"), "starline", 1
	for n := 2; slices.ContainsFunc(sheets, func(s *element) bool { return strings.EqualFold(s.get("name"), name) }); n++ {
		name = fmt.Sprint(SummarySheet, " ", n)
	}
	for n := 2; p.parts[part] != nil || relations[id].ID != ""; n++ {
		part, id = path.Join(path.Dir(like), fmt.Sprint("starline", n, ".xml")), fmt.Sprint("starline", n)
	}
	var relationType string
	for _, s := range sheets {
		own, _ := strconv.Atoi(s.get("sheetId"))
		if number = max(number, own+1); relations[s.get("id")].Target == like {
			relationType = relations[s.get("id")].Type
		}
	}
	var rows strings.Builder
	count := 0
	for _, pair := range summary {
		label := pair[0]
		for _, line := range wrap(pair[1], width) {
			count++
			fmt.Fprintf(&rows, `<row r="%d"><c r="A%[1]d" t="inlineStr"><is><r><rPr><b/></rPr>%s</r></is></c><c r="B%[1]d" t="inlineStr"><is>%[3]s</is></c></row>`, count, textElement(label), textElement(line))
			label = ""
		}
	}
	source := p.open(like).root
	p.added[part] = fmt.Appendf(nil, `%s<worksheet xmlns="%s"><cols><col min="1" max="1" width="16" customWidth="1"/><col min="2" max="2" width="%d" customWidth="1"/></cols><sheetData>%s</sheetData></worksheet>`,
		xml.Header, html.EscapeString(source.get(cmp.Or(source.Name.Space, "xmlns"))), width, &rows)
	book.insert(book.root.first("sheets"), nil, fmt.Sprintf(`<sheet xmlns:r="%s" name="%s" sheetId="%d" r:id="%s"/>`, html.EscapeString(strings.TrimSuffix(relationType, "/worksheet")), name, number, id))
	links.insert(links.root, nil, fmt.Sprintf(`<Relationship Id="%s" Type="%s" Target="/%s"/>`, id, html.EscapeString(relationType), html.EscapeString(part)))
	types.insert(types.root, nil, fmt.Sprintf(`<Override PartName="/%s" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/>`, html.EscapeString(part)))
}

func textElement(text string) string {
	return `<t xml:space="preserve">` + html.EscapeString(textfile.ForWorkbook(text)) + "</t>"
}

func wrap(text string, width int) []string {
	lines := []string{""}
	for _, word := range strings.Split(text, " ") {
		if last := &lines[len(lines)-1]; *last != "" && len(*last)+len(word) >= width {
			lines = append(lines, word)
		} else {
			*last = strings.TrimPrefix(*last+" "+word, " ")
		}
	}
	return lines
}

func (p *patch) pack(original []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(original), int64(len(original)))
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	writer := zip.NewWriter(&packed)
	write := func(name string, content []byte) error {
		w, err := writer.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: archive.File[0].Modified})
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	}
	for _, file := range archive.File {
		content := p.parts[partName(file.Name)]
		if d := p.documents[partName(file.Name)]; d != nil {
			content = d.finish()
		}
		if bytes.Equal(content, p.parts[partName(file.Name)]) {
			err = cmp.Or(err, writer.Copy(file))
		} else {
			err = cmp.Or(err, write(file.Name, content))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.added)) {
		err = cmp.Or(err, write(name, p.added[name]))
	}
	err = cmp.Or(err, writer.SetComment(archive.Comment), writer.Close())
	return packed.Bytes(), err
}
