package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// A region is an area of a worksheet, whose name is in lower case.
type region struct {
	sheet string
	area
}

// A formula is a cell with a saved result, and what that was computed from.
type formula struct {
	at     region
	reads  []region
	forget func()
}

// recalculate has a workbook's formulas computed on opening. Not every program obeys that, so those that depend on a changed area also lose their results.
func (p *patch) recalculate(sheet string, changed area) {
	book := p.open(p.parts.workbook())
	if settings := book.root.first("calcPr"); settings == nil {
		earlier := []string{"fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection", "bookViews", "sheets", "functionGroups", "externalReferences", "definedNames"}
		later := slices.DeleteFunc(slices.Clone(book.root.children), func(e *element) bool { return slices.Contains(earlier, e.Name.Local) })
		book.insert(book.root, append(later, nil)[0], `<calcPr fullCalcOnLoad="1"/>`)
	} else if settings.get("fullCalcOnLoad") != "1" {
		book.set(settings, "fullCalcOnLoad", "1")
	}
	formulas := p.formulas(book)
	for stale := []region{{strings.ToLower(sheet), changed}}; len(stale) > 0; stale = stale[1:] {
		formulas = slices.DeleteFunc(formulas, func(f formula) bool {
			depends := slices.ContainsFunc(f.reads, func(r region) bool { return r.sheet == stale[0].sheet && r.overlaps(stale[0].area) })
			if depends {
				f.forget()
				stale = append(stale, f.at)
			}
			return depends
		})
	}
}

func (p *patch) formulas(book *document) (formulas []formula) {
	relations, named, grids := p.parts.related(p.parts.workbook()), map[string][]region{}, map[string]grid{}
	for _, s := range book.root.all("sheets", "sheet") {
		name, part := strings.ToLower(s.get("name")), relations[s.get("id")].Target
		if p.parts[part] == nil {
			continue
		}
		grids[name] = p.grid(part)
		for _, table := range grids[name].tables {
			whole, _ := parseArea(table.root.get("ref"))
			for n, column := range table.root.all("tableColumns", "tableColumn") {
				key := "[" + strings.ToLower(column.get("name")) + "]"
				named[key] = append(named[key], region{name, area{whole.column + n, whole.column + n, whole.top, whole.bottom}})
			}
		}
	}
	for _, name := range book.root.all("definedNames", "definedName") {
		key := strings.ToLower(name.get("name"))
		named[key] = append(named[key], references(book.text(name), "", named)...)
	}
	for name, g := range grids {
		shared := map[string]formula{}
		for _, cell := range g.root.all("sheetData", "row", "c") {
			code, result := cell.first("f"), cell.first("v")
			if code == nil || result == nil {
				continue
			}
			f := formula{region{name, g.spots[cell].area()}, references(g.text(code), name, named), func() { g.replace(result, "") }}
			if model, isCopy := shared[code.get("si")]; isCopy && code.get("t") == "shared" {
				for _, r := range model.reads { // which may have moved along with it
					r.right, r.bottom = r.right+f.at.column-model.at.column, r.bottom+f.at.top-model.at.top
					f.reads = append(f.reads, r)
				}
			} else if code.get("t") == "shared" {
				shared[code.get("si")] = f
			}
			formulas = append(formulas, f)
		}
	}
	return formulas
}

// formulaToken matches a text, a table's column, or a name or reference with its sheet, and a function's bracket.
var formulaToken = regexp.MustCompile(`"[^"]*"|\[[^\[\]]*\]|(?:'((?:[^']|'')+)'!|([\pL\d_.]+)!)?([\pL\d_.$]+(?::[a-z\d$]+)?)(\(?)`)
var areaName = regexp.MustCompile(`^\$?[a-z]{1,3}\$?\d+(:.+)?$|:`)

// references returns what a formula in a sheet reads.
func references(code, sheet string, named map[string][]region) (reads []region) {
	for _, m := range formulaToken.FindAllStringSubmatch(strings.ToLower(code), -1) {
		if a, ok := parseArea(m[3]); ok && m[4] == "" && areaName.MatchString(m[3]) {
			reads = append(reads, region{cmp.Or(strings.ReplaceAll(m[1], "''", "'"), m[2], sheet), a})
		} else {
			reads = append(reads, named[cmp.Or(m[3], strings.Replace(m[0], "[@", "[", 1))]...)
		}
	}
	return reads
}
