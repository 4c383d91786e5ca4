package plant

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/core/internal/figure"
)

// An item of a list is a name, perhaps with a value, as in "Pack: 90%".
type item struct {
	name, value string
	quoted      bool
}

// is reports whether the item is a word of the format, and no name.
func (i item) is(word string) bool { return !i.quoted && strings.EqualFold(i.name, word) }

const quotedName = `"(?:[^"\\]|\\.)*"`

var (
	wholeName = regexp.MustCompile(`^` + quotedName + `$`)
	listToken = regexp.MustCompile(`(?s)` + quotedName + `|\([^()]*\)|[,;]\s*|\s\+\s|.`)
)

// nameIn returns the name that a text gives. In quotes it may have any characters, with Go's escapes.
func nameIn(text string) item {
	if name, err := strconv.Unquote(text); err == nil && wholeName.MatchString(text) {
		return item{name: name, quoted: true}
	}
	return item{name: norm.NFC.String(strings.Join(strings.Fields(text), " "))}
}

// splitList returns the items of a cell. A comma between digits is a decimal one.
func splitList(text string) (items []item) {
	var name, value strings.Builder
	current := &name
	finish := func() {
		next := nameIn(strings.TrimSpace(name.String()))
		if next.value = strings.TrimSpace(value.String()); next != (item{}) {
			items = append(items, next)
		}
		name.Reset()
		value.Reset()
		current = &name
	}
	for _, at := range listToken.FindAllStringIndex(text, -1) {
		token := text[at[0]:at[1]]
		switch isDecimal := token == "," && current == &value && at[1] < len(text) && unicode.IsDigit(rune(text[at[1]])); {
		case token == ":" && current == &name:
			current = &value
		case !isDecimal && strings.ContainsAny(token[:1], ",;"), strings.TrimSpace(token) == "+" && len(token) > 1:
			finish()
		default:
			current.WriteString(token)
		}
	}
	finish()
	return items
}

var (
	plainName = regexp.MustCompile(`^[\pL\d][\pL\pM\d ./_-]*$`)
	summary   = regexp.MustCompile(`(?i)^(total|totals|sum|subtotal|average|mean|takt|takt time)$`)
)

// written returns a name as a cell or a list must hold it.
func written(name string) string {
	own := nameIn(name)
	if name == "" || plainName.MatchString(name) && own.name == name && !own.is(out) && !own.is(all) && !figure.IsNone(name) && !summary.MatchString(name) && !figure.Decimal.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}
