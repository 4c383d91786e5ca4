package sheet

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"sync"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// Markdown ends a table at any slip, and drops the cells beyond its header. Here nothing may be lost,
// so the rows of a table are gathered first, and each is then parsed as a table of its own.
var rowParser = sync.OnceValue(func() parser.Parser {
	return parser.NewParser(
		parser.WithBlockParsers(util.Prioritized(parser.NewParagraphParser(), 0)),
		parser.WithParagraphTransformers(util.Prioritized(extension.NewTableParagraphTransformer(), 0)),
		parser.WithInlineParsers(append(parser.DefaultInlineParsers(), util.Prioritized(extension.NewStrikethroughParser(), 500))...),
		parser.WithASTTransformers(util.Prioritized(extension.NewTableASTTransformer(), 0)),
	)
})

var (
	ruleRow     = regexp.MustCompile(`^[\s>]*\|?(\s*:?-+:?\s*[|+])*\s*:?-+:?\s*\|?\s*$`)
	heading     = regexp.MustCompile(`^#+\s+(.*?)[\s#]*$|^\*\*([^*]+)\*\*\s*$`)
	underline   = regexp.MustCompile(`^(===+|---+)\s*$`)
	htmlComment = regexp.MustCompile(`(?ms)^ *<!--.*?-->`)
	footnote    = regexp.MustCompile(`(^|[^\\])\[\^\w+\]`)
)

// markdownTables returns the tables in a text, each named by the heading above it.
func markdownTables(document string, limit int) (pages []page) {
	if !strings.Contains(document, "|") {
		return nil
	}
	if strings.Contains(document, "<!--") {
		document = htmlComment.ReplaceAllStringFunc(document, func(comment string) string { return strings.Repeat("\n", strings.Count(comment, "\n")) })
	}
	lines, title, used := strings.Split(document, "\n"), "", map[string]bool{"": true}
	hasBars := func(i int) bool { return i < len(lines) && strings.Contains(lines[i], "|") }
	begins := func(i int) bool { return hasBars(i) && hasBars(i+1) && ruleRow.MatchString(lines[i+1]) }
	for i := 0; i < len(lines); i++ {
		if !begins(i) {
			if m := heading.FindStringSubmatch(lines[i]); m != nil {
				title = m[1] + m[2]
			} else if i > 0 && underline.MatchString(lines[i]) && trim(lines[i-1]) != "" && !hasBars(i-1) {
				title = trim(lines[i-1])
			}
			continue
		}
		first, end, name := i, i+2, title
		if used[title] {
			name = fmt.Sprint("table ", len(pages)+1)
		}
		for n, afterGap := end, false; n < len(lines) && (!begins(n) || n == end); n++ {
			isLikeHeader := strings.HasPrefix(strings.TrimLeft(lines[n], "> \t"), "|") || strings.Count(lines[n], "|") == strings.Count(lines[first], "|")
			if hasBars(n) && (!afterGap || isLikeHeader) {
				end, afterGap = n+1, false
			} else if trim(lines[n]) != "" || strings.HasPrefix(trim(lines[first]), "|") {
				afterGap = true
			}
		}
		read := func() (*Table, error) { return markdownTable(name, lines[:end], first, limit) }
		used[title], pages, i = true, append(pages, page{name: name, read: read}), end-1
	}
	return pages
}

func markdownTable(name string, lines []string, first, limit int) (*Table, error) {
	t, cells, inText := &Table{Name: name, Format: Markdown}, 0, false
	for n := first; n < len(lines); n++ {
		bars := strings.Count(lines[n], "|")
		switch cells += bars; {
		case cells > limit:
			return nil, tooManyCells(limit)
		case n == first+1, trim(lines[n]) == "", bars > 0 && strings.Contains(lines[n], "---") && ruleRow.MatchString(lines[n]):
		case bars > 0:
			t.add(markdownRow(n+1, lines[n]))
			inText = false
		case !inText:
			t.Interruptions, inText = append(t.Interruptions, Cell{Text: trim(lines[n]), Row: int32(n + 1)}), true
		}
	}
	return t, nil
}

func markdownRow(number int, line string) Row {
	line = strings.TrimLeft(trim(line), "> ")
	if strings.Contains(line, "[^") {
		line = footnote.ReplaceAllString(line, "$1")
	}
	source := []byte("x\n" + strings.Repeat("|-", strings.Count(line, "|")+1) + "\n" + line)
	row := Row{Number: number}
	parsed := rowParser().Parse(text.NewReader(source)).FirstChild().LastChild()
	for node := parsed.FirstChild(); node != nil && node.Lines().Len() > 0 && parsed.Kind() == tables.KindTableRow; node = node.NextSibling() {
		cell := cellOf(markdownRuns(node, source))
		cell.Row, cell.Column = int32(number), int32(len(row.Cells))
		row.Cells = append(row.Cells, cell)
	}
	return row
}

var (
	htmlTag = regexp.MustCompile(`(?i)^<(/?)(sup|sub|s|del|strike|br|b|i|u|em|strong|code|span|small|mark)(\s[^>]*)?/?>$|^<!--`)
	escape  = regexp.MustCompile(`\\[[:punct:]]|&#?\w+;`)
)

// markdownRuns returns the text that a cell shows.
func markdownRuns(cell ast.Node, source []byte) (runs []run) {
	var font run
	add := func(text string) { runs = append(runs, run{text, font.struck, font.raised}) }
	_ = ast.Walk(cell, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // nothing here fails
		if node.Kind() == tables.KindStrikethrough {
			font.struck = entering
		} else if !entering {
			return ast.WalkContinue, nil
		}
		switch node := node.(type) {
		case *ast.AutoLink:
			add(string(node.Label(source)))
		case *ast.Text:
			written := string(node.Value(source))
			if !node.IsRaw() && strings.ContainsAny(written, `\&`) {
				written = escape.ReplaceAllStringFunc(written, func(escaped string) string { return html.UnescapeString(strings.TrimPrefix(escaped, `\`)) })
			}
			add(written)
		case *ast.RawHTML:
			written := string(node.Segments.Value(source))
			switch tag := htmlTag.FindStringSubmatch(strings.ToLower(written)); {
			case tag == nil:
				add(written)
			case tag[2] == "br":
				add("\n")
			case tag[2] == "sup":
				font.raised = tag[1] == ""
			case tag[2] == "s", tag[2] == "del", tag[2] == "strike":
				font.struck = tag[1] == ""
			}
		}
		return ast.WalkContinue, nil
	})
	return runs
}
