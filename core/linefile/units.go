package linefile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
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

func unitName(seconds float64) string {
	for _, known := range timeUnits {
		if known.seconds == seconds {
			return strings.Fields(known.spellings)[0]
		}
	}
	return ""
}

// A unit is what a title, a cell or a number format says of a number.
type unit struct {
	text    string // as written, in lower case
	kind    unitKind
	seconds float64 // of a time, or of the time that a rate is per
	whole   float64 // of a share: 100 for percent; of a rate: 1000 for failures per 1000 cycles

	item              string // that a rate counts or a time is for, unless that is just a part or a cycle
	ofParts, ofCycles bool   // what it counts, or what a time is for
}

// perPeriod reports whether u counts by the shift or the like, whose length is unknown.
func (u unit) perPeriod() bool {
	return u.kind == oddUnit && longPeriod.MatchString(perWord.ReplaceAllString(u.text, "$2"))
}

type unitKind int

const (
	noUnit unitKind = iota
	timeUnit
	rateUnit
	shareUnit
	countUnit
	lengthUnit
	oddUnit
)

var (
	partNoun   = regexp.MustCompile(`^(parts?|pieces?|pcs?|units?|items?|jobs?|ea|bottles?|cans?|boards?|stk|stück|teile?|pièces?|piezas?|pzas?|peças?|unidades|pezzi|pz|件|个)\.?$`)
	cycleNoun  = regexp.MustCompile(`^(cycles?|shots?|strokes?|batch(es)?|loads?|zyklen|zyklus|takte?|ciclos?|cicli|次)$`)
	countWord  = regexp.MustCompile(`^(#|n|no\.?|number|count|qty|quantity|parallel|in parallel|slots?|places|plätze|size|capacity|after|downstream|out|output)$`)
	lengthWord = regexp.MustCompile(`^(m|cm|mm|km|ft|feet|met(er|re)s?|inch(es)?|m2|米)$`)
	longPeriod = regexp.MustCompile(`^(shifts?|weeks?|wk|months?|years?|yrs?|schicht|woche|turno|semana|班)$`)
	plainNoun  = regexp.MustCompile(`^(1|#|[\pL. ]*)$`)
	perWord    = regexp.MustCompile(`^(.*?)\s*(?:/|\b(?:per|pro|par|por|je) )\s*(.+)$`)
	inverse    = regexp.MustCompile(`^(\pL+)\^?[-−]1$`)
	rateSigns  = map[string]string{"pph": "parts/h", "uph": "parts/h", "jph": "parts/h", "bph": "parts/h", "bpm": "parts/min", "upm": "parts/min", "cpm": "cycles/min", "spm": "cycles/min", "hz": "1/s"}
)

func parseUnit(text string) (u unit) {
	if text = strings.TrimPrefix(fold(text), "in "); text == "" || text == "-" || text == "–" || text == "1" {
		return u
	}
	u.text, u.seconds, u.ofParts, u.ofCycles = text, Seconds(text), partNoun.MatchString(text), cycleNoun.MatchString(text)
	u.whole = map[string]float64{"%": 100, "percent": 100, "pct": 100, "‰": 1000, "ppm": 1e6, "fraction": 1, "0-1": 1}[text]
	switch {
	case u.seconds > 0:
		u.kind = timeUnit
	case u.whole > 0:
		u.kind = shareUnit
	case u.ofParts || u.ofCycles || countWord.MatchString(text):
		u.kind = countUnit
	case lengthWord.MatchString(text):
		u.kind = lengthUnit
	default:
		u = parseRatio(cmp.Or(rateSigns[text], inverse.ReplaceAllString(text, "1/$1")))
		u.text = text
	}
	return u
}

// parseRatio reads a unit such as "s/tube" or "parts per hour".
func parseRatio(text string) unit {
	isThing := func(noun string) bool {
		return plainNoun.MatchString(noun) && Seconds(noun) == 0 && !lengthWord.MatchString(noun) && !longPeriod.MatchString(noun) && !slices.Contains([]string{"kg", "t", "l", "lot", "eur", "usd"}, noun)
	}
	switch m := perWord.FindStringSubmatch(text); {
	case m == nil:
	case Seconds(m[1]) > 0 && isThing(m[2]):
		cycles := cycleNoun.MatchString(m[2])
		return unit{kind: timeUnit, seconds: Seconds(m[1]), item: itemOf(m[2]), ofCycles: cycles, ofParts: !cycles}
	case Seconds(m[2]) > 0 && isThing(m[1]):
		return unit{kind: rateUnit, seconds: Seconds(m[2]), item: itemOf(m[1]), ofCycles: cycleNoun.MatchString(m[1]), ofParts: partNoun.MatchString(m[1])}
	case (partNoun.MatchString(m[1]) || m[1] == "1" || m[1] == "") && cycleNoun.MatchString(m[2]):
		return unit{kind: countUnit, ofCycles: true}
	case (m[1] == "1" || m[1] == "") && partNoun.MatchString(m[2]):
		return unit{kind: countUnit, ofParts: true}
	}
	return unit{kind: oddUnit}
}

func itemOf(noun string) string {
	if partNoun.MatchString(noun) || cycleNoun.MatchString(noun) || noun == "1" {
		return ""
	}
	return strings.TrimSuffix(noun, "s")
}
