package sheet

import (
	"cmp"
	"strings"
)

// A run is a stretch of text in one font.
type run struct {
	text           string
	struck, raised bool
}

// Superscripts are the characters that raised digits and signs become.
const Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

// cellOf returns the cell that shows some runs. What is struck out is left out, unless that is all of it.
// A raised number stays raised, and anything else that is raised marks a footnote.
func cellOf(runs []run) Cell {
	if len(runs) == 1 && !runs[0].struck {
		return Cell{Text: trim(runs[0].text)}
	}
	var all, standing strings.Builder
	for _, r := range runs {
		if r.raised && len(runs) > 1 {
			r.text = raise(r.text)
		}
		if all.WriteString(r.text); !r.struck {
			standing.WriteString(r.text)
		}
	}
	rest := trim(standing.String())
	return Cell{Text: cmp.Or(rest, trim(all.String())), Struck: rest == "" && trim(all.String()) != ""}
}

func raise(text string) string {
	const level = "0123456789-"
	if text = strings.ReplaceAll(trim(text), "−", "-"); strings.Trim(text, level) != "" {
		return ""
	}
	return strings.Map(func(c rune) rune {
		if i := strings.IndexRune(level, c); i >= 0 {
			return []rune(Superscripts)[i]
		}
		return -1
	}, text)
}
