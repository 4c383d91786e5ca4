package repl

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/lang"
)

// A completer completes names, attributes, keywords, commands and file names.
// It never runs code.
type completer struct{ engine *starlib.Engine }

var (
	dottedName  = regexp.MustCompile(`([\pL_][\pL\d_]*\.)*[\pL\d_]*$`)
	commandPath = regexp.MustCompile(`^%(run|save)\s+(.*)$`)
)

// Do returns the possible endings of the word before the cursor, and that word's length.
func (c completer) Do(line []rune, cursor int) (endings [][]rune, length int) {
	before := string(line[:cursor])
	if strings.TrimSpace(before) == "" {
		return [][]rune{[]rune(indentUnit[cursor%len(indentUnit):])}, 0
	}
	word, candidates := c.candidates(before)
	slices.Sort(candidates)
	for _, candidate := range slices.Compact(candidates) {
		if ending, ok := strings.CutPrefix(candidate, word); ok {
			endings = append(endings, []rune(ending))
		}
	}
	return endings, len([]rune(word))
}

func (c completer) candidates(before string) (word string, candidates []string) {
	masked := lang.Mask(before)
	if m := commandPath.FindStringSubmatch(before); m != nil {
		return files(m[2])
	} else if masked.InString {
		return files(before[strings.LastIndexAny(before, `"'`)+1:])
	} else if before[0] == '%' && !strings.Contains(before, " ") {
		return before, commandNames()
	}
	path := dottedName.FindString(masked.Code)
	lead := strings.TrimSpace(strings.TrimSuffix(masked.Code, path))
	if dot := strings.LastIndex(path, "."); dot >= 0 {
		if value, ok := c.lookUp(path[:dot]).(starlark.HasAttrs); ok && !strings.HasSuffix(lead, ".") {
			candidates = value.AttrNames()
		}
		return path[dot+1:], candidates
	} else if strings.HasSuffix(lead, ".") { // of something that would have to be run
		return path, nil
	}
	if n := len(masked.Open); n > 0 && (strings.HasSuffix(lead, "(") || strings.HasSuffix(lead, ",")) {
		if code := []rune(masked.Code); code[masked.Open[n-1]] == '(' {
			for _, keyword := range c.engine.Keywords(c.lookUp(dottedName.FindString(string(code[:masked.Open[n-1]])))) {
				candidates = append(candidates, keyword+"=")
			}
		}
	}
	// After the first argument, a keyword that fits is what is wanted.
	fits := func(keyword string) bool { return strings.HasPrefix(keyword, path) }
	isVariable := slices.ContainsFunc(c.engine.Variables(), fits)
	if slices.ContainsFunc(candidates, fits) && (path == "" || strings.HasSuffix(lead, ",") && !isVariable) {
		return path, candidates
	}
	return path, append(candidates, c.engine.Names()...)
}

// lookUp returns the value of a dotted name, or nil.
func (c completer) lookUp(path string) starlark.Value {
	names := strings.Split(path, ".")
	value := c.engine.Get(names[0])
	for _, name := range names[1:] {
		owner, ok := value.(starlark.HasAttrs)
		if !ok {
			return nil
		}
		value, _ = owner.Attr(name)
	}
	return value
}

func files(prefix string) (word string, names []string) {
	directory, word := filepath.Split(prefix)
	entries, _ := os.ReadDir(filepath.Clean(directory)) // an unreadable one offers nothing
	for _, entry := range entries {
		if name := entry.Name(); entry.IsDir() {
			names = append(names, name+"/")
		} else {
			names = append(names, name)
		}
	}
	return word, names
}
