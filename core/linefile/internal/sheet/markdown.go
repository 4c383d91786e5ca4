package sheet

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"sync"
)

var (
	ruleRow = regexp.MustCompile(`^[\s>]*\|?(\s*:?-+:?\s*[|+])*\s*:?-+:?\s*\|?\s*$`)
	heading = regexp.MustCompile(`^#+\s+(.*?)[\s#]*$`)
)

// markdownTables returns the tables in a text, each named by the heading above it.
func markdownTables(text string) (pages []page) {
	if !strings.Contains(text, "|") {
		return nil
	}
	lines, title, used := strings.Split(text, "\n"), "", map[string]bool{"": true}
	inTable := func(i int) bool { return i < len(lines) && strings.Contains(lines[i], "|") }
	isRule := func(i int) bool { return inTable(i) && ruleRow.MatchString(lines[i]) }
	for i := 0; i < len(lines); i++ {
		if !inTable(i) || !isRule(i+1) {
			if m := heading.FindStringSubmatch(lines[i]); m != nil {
				title = m[1]
			}
			continue
		}
		first, t := i, &Table{Name: title, Format: Markdown}
		if used[title] {
			t.Name = fmt.Sprint("table ", len(pages)+1)
		}
		// Rows that follow an empty line still belong to the table, unless they begin another.
		for i += 2; i < len(lines) && (trim(lines[i]) == "" || inTable(i) && !(trim(lines[i-1]) == "" && isRule(i+1))); {
			i++
		}
		end := i
		read := sync.OnceValues(func() (*Table, error) {
			for n, cells := first, 0; n < end; n++ {
				if cells += strings.Count(lines[n], "|"); cells > MaxCells {
					return nil, fmt.Errorf("the table has more than the limit of %d cells", MaxCells)
				} else if n != first+1 && !(isRule(n) && strings.Contains(lines[n], "---")) {
					t.add(markdownRow(n+1, lines[n]))
				}
			}
			return t, nil
		})
		used[title], pages, i = true, append(pages, page{name: t.Name, read: read}), end-1
	}
	return pages
}

func markdownRow(number int, line string) Row {
	row, start := Row{Number: number}, 0
	line = strings.TrimPrefix(strings.TrimLeft(trim(line), "> "), "|")
	for i := 0; i <= len(line); i++ {
		if i < len(line)-1 && line[i] == '\\' {
			i++
		} else if i == len(line) && start < i || i < len(line) && line[i] == '|' {
			cell := markdownCell(trim(line[start:i]))
			cell.Row, cell.Column = int32(number), int32(len(row.Cells))
			row.Cells, start = append(row.Cells, cell), i+1
		}
	}
	return row
}

var (
	struckText = regexp.MustCompile(`~~(.+?)~~|<(?:s|del|strike)>(.+?)</(?:s|del|strike)>`)
	// The groups hold what stays: an escaped character, the text of a link, or text with emphasis.
	inlineMarkup = regexp.MustCompile(`\\([[:punct:]])|\[\^\w+\]|\[([^\]\\]*)\]\([^)]*\)|\*+([^*\\]+)\*+|\b_+([^_\\]+)_+\b|` + "`([^`]+)`" +
		`|<br\s*/?>|<sup>[^<]*</sup>|</?(?:b|i|em|strong|code|sub)>|&#?\w+;`)
)

func markdownCell(text string) (cell Cell) {
	if !strings.ContainsAny(text, "\\[*_`<&~") {
		return Cell{Text: text}
	}
	if rest := trim(struckText.ReplaceAllString(text, "")); rest != "" {
		text = rest
	} else {
		text, cell.Struck = struckText.ReplaceAllString(text, "$1$2"), true
	}
	cell.Text = trim(inlineMarkup.ReplaceAllStringFunc(text, func(markup string) string {
		if markup[0] == '&' {
			return html.UnescapeString(markup)
		} else if strings.HasPrefix(markup, "<br") {
			return "\n"
		}
		return inlineMarkup.ReplaceAllString(markup, "$1$2$3$4$5")
	}))
	return cell
}
