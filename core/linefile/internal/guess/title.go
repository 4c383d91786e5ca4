package guess

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"
)

// A meaning is what a column's title says.
type meaning struct {
	role  role
	group string // the kind of stop, as in "Jam MTBF"
	tier  tier
	rank  int // of the title in the vocabulary
	unit  figure.Unit
}

const longestTitle = 100

var bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)

// withoutBrackets returns a title as fold does, less its unit.
func withoutBrackets(title string) string { return bracketed.ReplaceAllString(figure.Fold(title), "") }

// readTitle separates a title's unit from its words, and looks those up.
func readTitle(title string) (m meaning) {
	text := figure.Fold(title)
	if len(text) > longestTitle || text == "" {
		return m
	}
	if m = readCounted(text); m.role != unknown {
		return m
	}
	base, u := text, figure.Unit{}
	for _, at := range bracketed.FindAllStringSubmatchIndex(text, -1) {
		if inside := figure.ParseUnit(text[at[2]:at[3]]); inside.Kind != figure.OddUnit || u.Kind == figure.NoUnit || u.Kind == figure.OddUnit {
			base, u = text[:at[0]]+" "+text[at[1]:], inside
		}
	}
	switch whole := lookUp(text); {
	case base != text && (u.Kind == figure.OddUnit || u.Text == "std") && whole.role != unknown && whole.group == "" && whole.role != unclear:
		return whole // the brackets hold part of the name, as in "Buffer (before)"
	case base != text:
		m = lookUp(base)
	case strings.Contains(text, "%"):
		m, u = lookUp(strings.NewReplacer("in %", "", "%", "").Replace(text)), figure.ParseUnit("%")
	default:
		m, u = withTrailingUnit(text, whole)
	}
	if m.unit = u; m.role == unknown && squeeze(base) == "" && u.Kind == figure.RateUnit {
		m.role, m.tier = rate, usual
	}
	return m.refined(text)
}

var perMany = regexp.MustCompile(`^([^(\[]*?)[ _]*(?:[(\[](?:1 ?)?)?(?:/|\b(?:per|pro|par|por|je) ) ?(\d{1,3}(?:[,. ]?000)*|hundred|thousand|million) ?(\pL*)[)\]]?$`)

// readCounted reads a title such as "Failures per 1000 cycles" or "Rejects (per million)".
func readCounted(text string) meaning {
	parts := perMany.FindStringSubmatch(text)
	if parts == nil {
		return meaning{}
	}
	count, _ := strconv.ParseFloat(squeeze(parts[2]), 64) // or a word, by the pattern
	count = cmp.Or(map[string]float64{"hundred": 100, "thousand": 1000, "million": 1e6}[parts[2]], count)
	switch m, of := lookUp(parts[1]), figure.ParseUnit(parts[3]); {
	case count == 0:
	case m.role == scrap && (of.Kind == figure.NoUnit || of.OfParts):
		m.unit = figure.Unit{Text: "per " + parts[2], Kind: figure.ShareUnit, Whole: count}
		return m
	case m.role.isOneOf(failureRate, repairRate) && (of.Seconds > 0 || of.OfParts || of.OfCycles):
		m.unit = figure.ParseUnit("1/" + parts[3])
		m.unit.Whole = count
		return m
	}
	return meaning{}
}

// withTrailingUnit reads a title without brackets, such as "MTBF in hours" or "Parts per hour".
func withTrailingUnit(text string, whole meaning) (meaning, figure.Unit) {
	if whole.role == batch || whole.role == deviation || whole.role == cycleTime && strings.HasSuffix(text, " minutes") {
		return whole, figure.Unit{}
	}
	var last figure.Unit
	for i, c := range text {
		if i == 0 || !strings.ContainsRune(" _,/", c) {
			continue
		}
		u := figure.ParseUnit(strings.ReplaceAll(strings.TrimLeft(text[i:], " _,"), "_", " "))
		if u.Kind == figure.OddUnit && !u.PerPeriod() || u.Kind == figure.NoUnit || whole.role != unknown && whole.role != unclear && whole.group == "" && u.Seconds == 0 {
			continue
		}
		m := lookUp(text[:i])
		if u.Kind == figure.OddUnit && m.role != failureRate {
			continue
		}
		if m.role != unknown && m.group == "" && (u.Seconds > 0 || m.role != output) || m.group != "" && u.Kind != figure.LengthUnit {
			return m, u
		}
		last = cmp.Or(last, u)
	}
	switch u := figure.ParseUnit(text); {
	case whole.role != unknown:
		return whole, figure.Unit{}
	case u.Kind == figure.RateUnit && u.OfParts:
		return meaning{role: rate, tier: usual}, u
	case u.Kind == figure.TimeUnit && (u.OfParts || len(text) > len("minute")):
		return meaning{role: cycleTime, tier: lastResort}, u
	}
	return whole, last
}

// refined settles what the unit alone decides.
func (m meaning) refined(text string) meaning {
	if m.role.isOneOf(output, capacity, rate, failureRate, repairRate) && m.unit.Kind == figure.TimeUnit && !strings.ContainsAny(text, "([") {
		m.unit.Kind = figure.RateUnit // as in "rate_h"
	} else if m.role.measure() == duration && m.unit.Kind == figure.RateUnit && m.unit.Text[0] == '/' {
		m.unit.Kind = figure.TimeUnit // as in "time/s"
	}
	switch words := wordsOf(text); {
	case m.role.isOneOf(mean, minTime, modeTime, maxTime) && m.unit.Kind == figure.RateUnit: // as in "Max parts/day"
		m.role, m.tier = rate, lastResort
	case m.role.isOneOf(output, capacity) && m.unit.Kind == figure.RateUnit:
		m.role = rate
	case m.role == output:
		m.role = ignored
	case m.role == cyclesToFailure:
		m.role, m.unit = mtbf, figure.ParseUnit("cycles")
	case m.role == machines && m.unit.Kind != figure.NoUnit && m.unit.Kind != figure.CountUnit: // as in "Machines (ID)"
		m.role = ignored
	case m.role == cycleTime && m.unit.Kind == figure.NoUnit && (slices.Contains(words, "smv") || slices.Contains(words, "sam") || slices.Contains(words, "minute") || slices.Contains(words, "minutes")):
		m.unit = figure.ParseUnit("min/part")
	case m.role == cycleTime && perPart.MatchString(text):
		m.unit.OfParts = true
	case m.role != unknown && m.unit.Kind == figure.OddUnit && lookUp(m.unit.Text).role == m.role: // as in "Cycle time (CT)"
		m.unit = figure.Unit{}
	}
	return m
}

var perPart = regexp.MustCompile(`\b(per (part|piece|unit|item)|(piece|unit) time|stückzeit|je einheit|unitaire)\b`)

// lookUp returns the meaning of a title without a unit: one in the vocabulary, two of those together, or a kind of stop.
func lookUp(title string) meaning {
	words, meanings := wordsOf(title), known().meanings
	if m, ok := meanings[strings.Join(words, "")]; ok {
		return m
	}
	words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains([]string{"of", "der", "du", "del", "do"}, word) })
	joined := strings.Join(words, "")
	for i := range joined {
		left, right := meanings[joined[:i]], meanings[joined[i:]]
		if role := cmp.Or(combine(left.role, right.role), combine(right.role, left.role)); role != unknown {
			return meaning{role: role, tier: max(left.tier, right.tier, usual)}
		}
	}
	for i := 1; i < len(words); i++ {
		if m := meanings[strings.Join(words[i:], "")]; i == 1 && m.tier < lastResort && m.role.isOneOf(cycleTime, rate, cv, scrap, yield, availability, bufferAfter) && slices.Contains(known().phrases[neutralWords], words[0]) {
			return meaning{role: m.role, tier: usual}
		} else if m := meanings[strings.Join(words[:i], "")]; i == len(words)-1 && m.role == product && slices.Contains([]string{"id", "no", "nr", "number", "code", "name"}, words[i]) {
			return m
		}
		for _, parts := range [][2][]string{{words[i:], words[:i]}, {words[:i], words[i:]}} {
			if m := meanings[strings.Join(parts[0], "")]; m.role.isOneOf(mtbf, mttr, cyclesToFailure) && !slices.ContainsFunc(parts[1], figure.LongPeriod.MatchString) {
				return meaning{role: m.role, tier: usual, group: strings.Join(parts[1], " ")}
			}
		}
	}
	return meaning{}
}

// combine returns the role of a title with a word such as "max", or with its translation.
func combine(qualifier, base role) role {
	_, used := base.use()
	switch isStatistic := qualifier.isOneOf(minTime, modeTime, maxTime, deviation, variance, cv, squaredCV); {
	case qualifier == base && used, qualifier == mean && (base.measure() == duration || base.isOneOf(rate, availability, scrap, yield)):
		return base
	case isStatistic && base == cycleTime:
		return qualifier
	case qualifier == minTime && base == bufferAfter:
		return minBuffer
	case qualifier == maxTime && base == bufferAfter:
		return maxBuffer
	case isStatistic && base.isOneOf(mtbf, mttr, rate, changeover, transit):
		return unclear
	}
	return unknown
}

// readPair reads a title such as "MTBF / MTTR (min)", whose cells hold two numbers.
func readPair(title string) (first, second meaning, ok bool) {
	left, right, found := strings.Cut(figure.Fold(title), "/")
	if !found {
		return first, second, false
	}
	if l, r, twoUnits := strings.Cut(right, "/"); twoUnits && strings.Count(l, "(") > strings.Count(l, ")") { // as in "MTBF/MTTR (h/min)"
		name, unit, _ := strings.Cut(l, "(")
		left, right = left+" ("+unit+")", name+"("+r
	}
	first, second = readTitle(left), readTitle(right)
	first.unit, second.group = cmp.Or(first.unit, second.unit), cmp.Or(second.group, first.group)
	return first, second, first.role.isOneOf(mtbf, mttr) && second.role.isOneOf(mtbf, mttr) && first.role != second.role
}
