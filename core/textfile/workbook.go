package textfile

import (
	"fmt"
	"regexp"
)

var needsEscape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}|[\x00-\x08\x0b\x0c\x0e-\x1f]`)

// ForWorkbook returns text as a cell of an .xlsx file must hold it. There _x0041_ means "A", and XML has no control characters.
func ForWorkbook(text string) string {
	return needsEscape.ReplaceAllStringFunc(text, func(match string) string { return fmt.Sprintf("_x%04X_%s", match[0], match[1:]) })
}
