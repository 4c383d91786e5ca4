package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A grid is a worksheet that is being edited.
type grid struct {
	*document
	rows   map[int]*element
	cells  map[spot]*element
	spots  map[*element]spot
	tables []*document
}

func (p *patch) grid(part string) grid {
	g := grid{document: p.open(part), rows: map[int]*element{}, cells: map[spot]*element{}, spots: map[*element]spot{}}
	var at spot
	for _, row := range g.root.all("sheetData", "row") {
		number, _ := strconv.Atoi(row.get("r"))
		at = spot{cmp.Or(number, at.row+1), -1}
		g.rows[at.row], g.spots[row] = row, at
		for _, cell := range row.all("c") {
			named, ok := parseArea(cell.get("r"))
			if at.column++; ok {
				at.column = named.column
			}
			g.cells[at], g.spots[cell] = cell, at
		}
	}
	relations := p.parts.related(part)
	for _, table := range g.root.all("tableParts", "tablePart") {
		g.tables = append(g.tables, p.open(relations[table.get("id")].Target))
	}
	return g
}

// taken returns the areas that hold something, be it a formula that shows nothing.
func (g grid) taken() (areas []area) {
	for at, cell := range g.cells {
		if len(cell.children) > 0 {
			areas = append(areas, at.area())
		}
	}
	holders := slices.Concat(g.root.all("mergeCells", "mergeCell"), g.root.all("sheetData", "row", "c", "f"))
	for _, table := range g.tables {
		holders = append(holders, table.root)
	}
	for _, holder := range holders {
		if a, ok := parseArea(holder.get("ref")); ok {
			areas = append(areas, a)
		}
	}
	return areas
}

// free returns the row and the column for an addition: right beside its table, if the sheet declares one and there is room, and else beyond all.
func (g grid) free(t *Table, a Addition) (free spot) {
	taken := g.taken()
	for _, other := range taken {
		if free.row = max(free.row, other.bottom+1); other.bottom >= int(a.Head.Row) {
			free.column = max(free.column, other.right+1)
		}
	}
	for _, table := range g.tables {
		own, _ := parseArea(table.root.get("ref"))
		if beside := (area{own.right + 1, own.right + 1, own.top, own.bottom}); own.overlaps(a.Head.spot().area()) && !slices.ContainsFunc(taken, beside.overlaps) &&
			!slices.ContainsFunc(a.Beside, func(c Cell) bool { return !own.overlaps(c.spot().area()) }) {
			free.column = beside.column
		}
	}
	return free
}

// addCells makes an addition, and returns the area that it takes.
func (p *patch) addCells(t *Table, a Addition) area {
	g := p.grid(t.part)
	entries, title := a.entries(g.free(t, a))
	changed, newRows := title.area(), map[int]string{}
	for _, at := range slices.SortedFunc(maps.Keys(entries), func(a, b spot) int { return cmp.Or(a.row-b.row, a.column-b.column) }) {
		changed = changed.with(at.area())
		if row := g.rows[at.row]; row == nil {
			newRows[at.row] += g.markup(t, at, entries[at], at == title)
		} else if a.Replaces == nil || at != title {
			g.put(row, at, g.markup(t, at, entries[at], at == title))
		}
	}
	if changed.right >= excelize.MaxColumns || changed.bottom > excelize.TotalRows {
		p.err = errors.New("the sheet has no room left")
	}
	for _, number := range slices.Sorted(maps.Keys(newRows)) {
		data := g.root.first("sheetData")
		g.insert(data, g.childAfter(data, spot{number, -1}), fmt.Sprintf(`<row r="%d">%s</row>`, number, newRows[number]))
	}
	if dimension := g.root.first("dimension"); dimension != nil {
		if old, ok := parseArea(dimension.get("ref")); ok && old.with(changed) != old {
			g.set(dimension, "ref", old.with(changed).String())
		}
	}
	if a.Replaces == nil && !a.Turned {
		g.show(title.column, len(a.Title)+2)
	}
	for _, table := range g.tables {
		extend(table, a, title)
	}
	return changed
}

// markup returns a new cell. It has the style of the one that it replaces or else stands beside, unless that would disguise a count.
func (g grid) markup(t *Table, at spot, e entry, isTitle bool) string {
	model, style := g.cells[e.beside], ""
	if shown := t.at(e.beside).Display; !isTitle && shown != nil && *shown != (Display{}) {
		model = nil
	}
	if old := g.cells[at]; old != nil && len(old.children) > 0 {
		model = old
	}
	if model != nil && model.get("s") != "" {
		style = ` s="` + html.EscapeString(model.get("s")) + `"`
	}
	if isTitle {
		return fmt.Sprintf(`<c r="%v"%s t="inlineStr"><is>%s</is></c>`, at, style, textElement(e.text))
	}
	return fmt.Sprintf(`<c r="%v"%s><v>%s</v></c>`, at, style, e.text)
}

func (g grid) put(row *element, at spot, markup string) {
	if old := g.cells[at]; old != nil {
		g.replace(old, markup)
		return
	}
	g.insert(row, g.childAfter(row, at), markup)
	first, last, _ := strings.Cut(row.get("spans"), ":")
	if end, err := strconv.Atoi(last); err == nil && end <= at.column {
		g.set(row, "spans", fmt.Sprint(first, ":", at.column+1))
	}
}

// childAfter returns the first row or cell of an element that comes after a spot, or nil.
func (g grid) childAfter(parent *element, at spot) *element {
	for _, child := range parent.children {
		if own, placed := g.spots[child]; !placed || own.row > at.row || own.row == at.row && own.column > at.column {
			return child
		}
	}
	return nil
}

// show makes a column visible and wide enough, unless the user has sized it.
func (g grid) show(column, width int) {
	number := column + 1
	markup, list := fmt.Sprintf(`<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, number, width), g.root.first("cols")
	if list == nil {
		g.insert(g.root, g.root.first("sheetData"), "<cols>"+markup+"</cols>")
		return
	}
	for _, span := range list.children {
		first, _ := strconv.Atoi(span.get("min"))
		last, _ := strconv.Atoi(span.get("max"))
		switch hidden := isSet(span.get("hidden")); {
		case last < number:
			continue
		case first > number:
			g.insert(list, span, markup)
		case hidden:
			part := func(first, last int) string {
				if first > last {
					return ""
				}
				tag := fmt.Sprintf(`<col min="%d" max="%d"`, first, last)
				for _, a := range span.Attr {
					if a.Name.Local != "min" && a.Name.Local != "max" && a.Name.Space == "" {
						tag += fmt.Sprintf(` %s="%s"`, a.Name.Local, html.EscapeString(a.Value))
					}
				}
				return tag + "/>"
			}
			g.replace(span, part(first, number-1)+markup+part(number+1, last))
		}
		return
	}
	g.insert(list, nil, markup)
}

// extend makes a table take in an addition that adjoins it.
func extend(table *document, a Addition, title spot) {
	old, _ := parseArea(table.root.get("ref"))
	columns, grown := table.root.first("tableColumns"), old.with(title.area())
	switch hasTotals := cmp.Or(table.root.get("totalsRowCount"), "0") != "0"; {
	case !old.overlaps(a.Head.spot().area()) || columns == nil:
		return
	case a.Turned && title.row == old.bottom+1 && !hasTotals:
	case !a.Turned && title == (spot{old.top, old.right + 1}):
		id := 0
		for _, c := range columns.children {
			own, _ := strconv.Atoi(c.get("id"))
			id = max(id, own)
		}
		table.insert(columns, nil, fmt.Sprintf(`<tableColumn id="%d" name="%s"/>`, id+1, a.Title))
		table.set(columns, "count", strconv.Itoa(len(columns.children)+1))
	default:
		return
	}
	for _, e := range slices.Concat(table.root.all(), table.root.all("autoFilter"), table.root.all("sortState"), table.root.all("autoFilter", "sortState")) {
		if own, ok := parseArea(e.get("ref")); ok {
			own.right, own.bottom = own.right+grown.right-old.right, own.bottom+grown.bottom-old.bottom
			table.set(e, "ref", own.String())
		}
	}
}
