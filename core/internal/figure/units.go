package figure

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

var timeUnits = []struct {
	seconds   float64
	spellings string // the first is the one that a line remembers
}{
	{1e-3, "ms msec millisecond milliseconds 毫秒"},
	{1, "s sec secs second seconds sek sekunden seconde secondes seg segundo segundos secondi 秒 h:mm:ss hh:mm:ss m:ss mm:ss min:s min:sec"},
	{60, "min mins minute minutes minuten mn minuto minutos minuti 分 分钟"},
	{3600, "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore 小时 时 h:mm hh:mm"},
	{86400, "d day days tag tage jour jours día días dia dias giorno giorni 天 日"},
}

var unitSeconds = sync.OnceValue(func() map[string]float64 {
	seconds := map[string]float64{}
	for _, unit := range timeUnits {
		for spelling := range strings.FieldsSeq(unit.spellings) {
			seconds[spelling] = unit.seconds
		}
	}
	return seconds
})

// Seconds returns the length of a unit of time such as "min", or 0 if it is not one.
func Seconds(unit string) float64 { return unitSeconds()[strings.TrimSuffix(unit, ".")] }

func UnitName(seconds float64) string {
	for _, known := range timeUnits {
		if known.seconds == seconds {
			return strings.Fields(known.spellings)[0]
		}
	}
	return ""
}

// A Unit is what a title, a cell or a number format says of a number.
type Unit struct {
	Text    string // as written, in lower case
	Kind    UnitKind
	Seconds float64 // of a time, or of the time that a rate is per
	Whole   float64 // of a share: 100 for percent; of a rate: 1000 for failures per 1000 cycles

	Item              string // that a rate counts or a time is for, unless that is just a part or a cycle
	OfParts, OfCycles bool   // what it counts, or what a time is for
}

// PerPeriod reports whether u counts by the shift or the like, whose length is unknown.
func (u Unit) PerPeriod() bool {
	return u.Kind == OddUnit && LongPeriod.MatchString(PerWord.ReplaceAllString(u.Text, "$2"))
}

type UnitKind int

const (
	NoUnit UnitKind = iota
	TimeUnit
	RateUnit
	ShareUnit
	CountUnit
	LengthUnit
	OddUnit
)

var (
	partNoun   = regexp.MustCompile(`^(parts?|pieces?|pcs?|units?|items?|jobs?|ea|bottles?|cans?|boards?|stk|stück|teile?|pièces?|piezas?|pzas?|peças?|unidades|pezzi|pz|件|个)\.?$`)
	cycleNoun  = regexp.MustCompile(`^(cycles?|shots?|strokes?|batch(es)?|loads?|zyklen|zyklus|takte?|ciclos?|cicli|次)$`)
	countWord  = regexp.MustCompile(`^(#|n|no\.?|number|count|qty|quantity|parallel|in parallel|slots?|places|plätze|size|capacity|after|downstream|out|output)$`)
	lengthWord = regexp.MustCompile(`^(m|cm|mm|km|ft|feet|met(er|re)s?|inch(es)?|m2|米)$`)
	LongPeriod = regexp.MustCompile(`^(shifts?|weeks?|wk|months?|years?|yrs?|schicht|woche|turno|semana|班)$`)
	plainNoun  = regexp.MustCompile(`^(1|#|[\pL. ]*)$`)
	PerWord    = regexp.MustCompile(`^(.*?)\s*(?:/|\b(?:per|pro|par|por|je) )\s*(.+)$`)
	inverse    = regexp.MustCompile(`^(\pL+)\^?[-−]1$`)
	rateSigns  = map[string]string{"pph": "parts/h", "uph": "parts/h", "jph": "parts/h", "bph": "parts/h", "bpm": "parts/min", "upm": "parts/min", "cpm": "cycles/min", "spm": "cycles/min", "hz": "1/s"}
)

func ParseUnit(text string) (u Unit) {
	if text = strings.TrimPrefix(Fold(text), "in "); text == "" || text == "-" || text == "–" || text == "1" {
		return u
	}
	u.Text, u.Seconds, u.OfParts, u.OfCycles = text, Seconds(text), partNoun.MatchString(text), cycleNoun.MatchString(text)
	u.Whole = map[string]float64{"%": 100, "percent": 100, "pct": 100, "‰": 1000, "ppm": 1e6, "fraction": 1, "0-1": 1}[text]
	switch {
	case u.Seconds > 0:
		u.Kind = TimeUnit
	case u.Whole > 0:
		u.Kind = ShareUnit
	case u.OfParts || u.OfCycles || countWord.MatchString(text):
		u.Kind = CountUnit
	case lengthWord.MatchString(text):
		u.Kind = LengthUnit
	default:
		u = parseRatio(cmp.Or(rateSigns[text], inverse.ReplaceAllString(text, "1/$1")))
		u.Text = text
	}
	return u
}

// parseRatio reads a unit such as "s/tube" or "parts per hour".
func parseRatio(text string) Unit {
	isThing := func(noun string) bool {
		return plainNoun.MatchString(noun) && Seconds(noun) == 0 && !lengthWord.MatchString(noun) && !LongPeriod.MatchString(noun) && !slices.Contains([]string{"kg", "t", "l", "lot", "eur", "usd"}, noun)
	}
	switch m := PerWord.FindStringSubmatch(text); {
	case m == nil:
	case Seconds(m[1]) > 0 && isThing(m[2]):
		cycles := cycleNoun.MatchString(m[2])
		return Unit{Kind: TimeUnit, Seconds: Seconds(m[1]), Item: itemOf(m[2]), OfCycles: cycles, OfParts: !cycles}
	case Seconds(m[2]) > 0 && isThing(m[1]):
		return Unit{Kind: RateUnit, Seconds: Seconds(m[2]), Item: itemOf(m[1]), OfCycles: cycleNoun.MatchString(m[1]), OfParts: partNoun.MatchString(m[1])}
	case (partNoun.MatchString(m[1]) || m[1] == "1" || m[1] == "") && cycleNoun.MatchString(m[2]):
		return Unit{Kind: CountUnit, OfCycles: true}
	case (m[1] == "1" || m[1] == "") && partNoun.MatchString(m[2]):
		return Unit{Kind: CountUnit, OfParts: true}
	}
	return Unit{Kind: OddUnit}
}

func itemOf(noun string) string {
	if partNoun.MatchString(noun) || cycleNoun.MatchString(noun) || noun == "1" {
		return ""
	}
	return strings.TrimSuffix(noun, "s")
}

// Fold returns a text in lower case, with plain characters and single spaces.
func Fold(text string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(text)), " "))
}
