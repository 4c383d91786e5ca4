package linefile

import (
	"fmt"
	"regexp"
	"strings"
)

const notModelled = "not modelled: "

// notes are what the reader has to say, besides the line.
type notes struct {
	file      File
	options   Options
	unsettled []string        // what stops a strict reading
	said      map[string]bool // so that nothing is said twice
}

func (n *notes) add(list *[]string, format string, args ...any) (added bool) {
	text := fmt.Sprintf(format, args...)
	if added = !n.said[text]; added {
		*list, n.said[text] = append(*list, text), true
	}
	return added
}

func (n *notes) warn(format string, args ...any)    { n.add(&n.file.Warnings, format, args...) }
func (n *notes) assume(format string, args ...any)  { n.add(&n.file.Assumptions, format, args...) }
func (n *notes) convert(format string, args ...any) { n.add(&n.file.Conversions, format, args...) }

// doubt reports what bears on the answer, and cannot be settled.
func (n *notes) doubt(format string, args ...any) { n.add(&n.file.NotModelled, format, args...) }

// doubtOnce is doubt for the first cell of a column that is at fault in one way.
func (n *notes) doubtOnce(format string, c *column, args ...any) {
	if key := format + c.place; !n.said[key] {
		n.said[key] = true
		n.doubt(format, append([]any{c}, args...)...)
	}
}

// guess reports the likeliest of several readings.
func (n *notes) guess(format string, args ...any) {
	if n.add(&n.unsettled, format, args...) {
		n.file.Warnings = append(n.file.Warnings, n.unsettled[len(n.unsettled)-1])
	}
}

// warnings returns them all, with what is not modelled first.
func (n *notes) warnings() (all []string) {
	for _, text := range n.file.NotModelled {
		all = append(all, notModelled+text)
	}
	return append(all, n.file.Warnings...)
}

// toType returns what the user types to give a column a role.
func (n *notes) toType(c *column, role role) string {
	return n.pair("column", "columns", c.title, string(role))
}

// toSelect returns what the user types to read some rows only.
func (n *notes) toSelect(c *column, value string) string {
	return n.pair("where", "where", c.title, value)
}

var safeInShell = regexp.MustCompile(`^[\pL\d=_./%-]+$`)

func (n *notes) pair(flag, keyword, key, value string) string {
	if n.options.InScript {
		return fmt.Sprintf("%s={%q: %q}", keyword, key, value)
	}
	word := key + "=" + value
	if strings.ContainsAny(word, "\"$`\\!") {
		word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	} else if !safeInShell.MatchString(word) {
		word = `"` + word + `"`
	}
	return n.option(flag, word)
}

func (n *notes) option(name, value string) string {
	if n.options.InScript {
		return name + "=" + value
	}
	return "--" + name + " " + value
}

// quote shows a user's text in a message.
func quote(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		text = string(runes[:40]) + "…"
	}
	return fmt.Sprintf("%q", text)
}
