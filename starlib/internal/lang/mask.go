package lang

import "strings"

// Masked is source text without the parts in which anything goes.
type Masked struct {
	// Code has the same characters in the same places, but "_" for each one inside
	// a string and " " for each one of a comment.
	Code string

	// Open is the brackets that are still open at the end, and InString whether a
	// string is. A string in single quotes ends with its line.
	Open     []int // indexes into the runes of Code
	InString bool
	Triple   bool // that string has triple quotes
}

// Mask scans text, which need not be valid or complete.
func Mask(text string) Masked {
	runes := []rune(text)
	var m Masked
	quote := "" // what closes the present string
	at := func(i int, s string) bool { return string(runes[i:min(len(runes), i+len(s))]) == s }
	for i := 0; i < len(runes); i++ {
		switch r := runes[i]; {
		case quote != "" && r == '\\' && i+1 < len(runes):
			if runes[i] = '_'; runes[i+1] != '\n' {
				runes[i+1] = '_'
			}
			i++
		case quote != "" && (at(i, quote) || r == '\n' && len(quote) == 1):
			i, quote = i+len(quote)-1, ""
		case quote != "" && r != '\n':
			runes[i] = '_'
		case quote != "":
		case r == '"' || r == '\'':
			if quote = strings.Repeat(string(r), 3); !at(i, quote) {
				quote = quote[:1]
			}
			i += len(quote) - 1
		case r == '#':
			for ; i < len(runes) && runes[i] != '\n'; i++ {
				runes[i] = ' '
			}
		case strings.ContainsRune("([{", r):
			m.Open = append(m.Open, i)
		case strings.ContainsRune(")]}", r) && len(m.Open) > 0:
			m.Open = m.Open[:len(m.Open)-1]
		}
	}
	m.Code, m.InString, m.Triple = string(runes), quote != "", len(quote) == 3
	return m
}
