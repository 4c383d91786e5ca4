package guess

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

//go:embed titles.csv
var titlesCSV string

// A tier tells how surely a title means its role. Lower is surer.
type tier int

const (
	chosen tier = iota // by the user
	plainest
	usual
	lastResort
)

// The keys of titles.csv that list words, and not titles.
const (
	irrelevantWords, bearingWords                               role = "irrelevant", "bearing"
	sumRow, meanRow, maxRow, otherSummary                       role = "sum_row", "mean_row", "max_row", "other_row"
	bufferRow, neutralWords                                     role = "buffer_row", "neutral"
	reworkWords, palletWords, shiftWords, routeWords, crewWords role = "rework", "pallets", "shifts", "routes", "crews"
)

type vocabulary struct {
	meanings map[string]meaning // by squeezed title
	lists    map[role][]string  // as written
	phrases  map[role][]string  // the lists of words, as spaced returns them
}

var known = sync.OnceValue(func() vocabulary {
	reader := csv.NewReader(strings.NewReader(titlesCSV))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil {
		panic(err)
	}
	v := vocabulary{map[string]meaning{}, map[role][]string{}, map[role][]string{}}
	for _, record := range records[1:] {
		key, tier := role(record[0]), cmp.Or(map[string]tier{"first": plainest, "last": lastResort}[record[1]], usual)
		for title := range strings.SplitSeq(record[2], "|") {
			v.lists[key] = append(v.lists[key], title)
			if record[1] == "words" {
				v.phrases[key] = append(v.phrases[key], spaced(title))
			} else if _, taken := v.meanings[squeeze(title)]; !taken {
				v.meanings[squeeze(title)] = meaning{role: key, tier: tier, rank: len(v.meanings)}
			}
		}
	}
	return v
})

// wordsOf returns the words of a text, in lower case and without accents.
func wordsOf(text string) []string {
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
	return strings.FieldsFunc(bare, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func squeeze(text string) string { return strings.Join(wordsOf(text), "") }
func spaced(text string) string  { return strings.Join(wordsOf(text), " ") }

// beginsWith returns what follows the longest phrase of a list with which a text begins.
func beginsWith(text string, list role) (rest string, found bool) {
	text = spaced(text)
	for _, phrase := range known().phrases[list] {
		after, ok := strings.CutPrefix(text, phrase)
		if ok && (after == "" || after[0] < 'a' || after[0] > 'z') && (!found || len(after) < len(rest)) {
			rest, found = strings.TrimSpace(after), true
		}
	}
	return rest, found
}
