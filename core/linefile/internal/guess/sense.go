package guess

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core"
)

// highCV is far above what machines show, and suggests a percentage without its sign.
const highCV = 3

// farSlower is a ratio of capacities that no real line has between its two slowest stations.
const farSlower = 10

// checkSense warns of the first sign of each kind that the file means something else.
func (r *figures) checkSense(line *core.Line) {
	stations := line.Stations()
	first := func(say func(string, ...any), suspect func(i int) bool, warning string) {
		for i := range stations {
			if suspect(i) {
				say("%s "+warning, r.stations[i].Row)
				return
			}
		}
	}
	named, sum := line.Has(func(s core.Station) bool { return s.Name != "" }), 0.0
	for _, s := range stations[:len(stations)-1] {
		sum += s.Time
	}
	first(r.Warn, func(i int) bool { return named && stations[i].Name == "" }, "has no name, and was read as a station")
	first(r.Warn, func(i int) bool { return stations[i].CV > highCV }, "has a cv above 3; if it is a percentage, write a %% after it")
	first(r.Warn, func(i int) bool { return stations[i].MTBF > 0 && stations[i].MTBF < stations[i].Time },
		"has an MTBF shorter than its cycle time; check the units")
	first(map[bool]func(string, ...any){false: r.Warn, true: r.Doubt}[named], func(i int) bool {
		return r.pace.role == cycleTime && i == len(stations)-1 && i > 1 && math.Abs(stations[i].Time/sum-1) < 1e-9
	}, "has the sum of the times above it, and was read as a station; remove it if it is a total")
	first(r.Doubt, func(i int) bool { return i > 0 && stations[i].Name != "" && stations[i].Name == stations[i-1].Name },
		"has the name of the row before, and was read as a further station in series; for parallel machines keep one row, with a column Machines")
	last := map[string]int{}
	for i, s := range stations {
		if before, seen := last[figure.Fold(s.Name)]; seen && s.Name != "" && before < i-1 {
			r.Doubt("%s has the name of %s, and was read as another station; if it is one, rename it. If one machine does both, give both the same \"Operator crew\", with one member in a table Crews",
				remarks.Row{Row: r.stations[i].Row, Label: s.Name}, r.stations[before].Row)
		}
		last[figure.Fold(s.Name)] = i
	}
	first(r.Doubt, func(i int) bool { return namesABuffer(stations[i].Name) },
		"is named like a buffer, but was read as a station with that time; if it is one, leave its time blank and give its slots in a column Buffer")
	first(r.Doubt, func(i int) bool { return r.column(machines) == nil && multiple.MatchString(stations[i].Name) },
		"has a count in its name, but was read as one machine; give it in a column Machines")
	first(r.Doubt, func(i int) bool { return r.pace.at(i).Unit.Item != r.pace.at(0).Unit.Item },
		"counts other items than the first station does; give all times or rates for one kind of item")
	capacities := slices.Sorted(slices.Values(line.Capacities()))
	first(r.Doubt, func(i int) bool {
		return named && len(stations) > 2 && line.CapacityOf(i)*farSlower < capacities[1]
	},
		"is far slower than every other station; check its unit, its machines and its parts per cycle, and that it is a station at all")
	if c := r.column(cv); c != nil && c.unit.Whole == 100 && !slices.ContainsFunc(stations, func(s core.Station) bool { return s.CV > 0.01 }) {
		r.Warn("%s was read in percent, so no cv is above 0.01; if it holds fractions, remove the %% from its title", c)
	}
	if strings.HasPrefix(squeeze(r.pace.title), "effective") && r.pace.tier != chosen && line.Has(func(s core.Station) bool { return s.Machines > 1 || s.Fails() }) {
		r.Doubt("%s was read as the time of one machine without its stops; if that is so, give %s", r.pace, r.toType(r.pace, cycleTime))
	}
	r.checkTwins(line)
	if r.ZeroFormulas > 0 && r.OtherFormulas == 0 {
		r.Doubt("every formula in the sheet has the result 0, so they may never have been calculated; recalculate the workbook and save it")
	}
	if r.pace.tier == lastResort && r.pace.role == cycleTime && !slices.ContainsFunc(stations, func(s core.Station) bool { return s.Time != stations[0].Time }) {
		r.Doubt("%s is the same everywhere, so it may be the pace that is wanted; if it is each station's own time, give %s", r.pace, r.toType(r.pace, cycleTime))
	}
	if r.pace.tier == lastResort && r.pace.role == rate && line.Has(func(s core.Station) bool { return s.Machines > 1 || s.Fails() }) {
		r.Doubt("%s was read as the rate of one machine while it works; if that is so, give %s", r.pace, r.toType(r.pace, rate))
	}
}

var multiple = regexp.MustCompile(`(?i)[ (][x×] ?[2-9]\)?$|^[2-9] ?[x×] |\([2-9] ?[x×]\)`)

func namesABuffer(name string) bool {
	rest, found := beginsWith(name, bufferRow)
	return found && (len(rest) <= 2 || rest == "lane")
}

// A twin's name is a stem and a mark, as in OP20A, "Lathe B" or "Press 2".
var twinName = regexp.MustCompile(`^(.*\d)[ ._/-]?(\pL)$|^(.*[^ ._/#-])[ ._/#-]+\(?(\pL|\d|left|right)\)?$|^(.*\pL)(\d)$`)

// checkTwins looks for neighbours in series whose names and times suggest that they work in parallel.
func (r *figures) checkTwins(line *core.Line) {
	stations := line.Stations()
	stems, marks, sharing := make([]string, len(stations)), make([]string, len(stations)), map[string]int{}
	for i, s := range stations {
		if m := twinName.FindStringSubmatch(figure.Fold(s.Name)); m != nil {
			stems[i], marks[i] = m[1]+m[3]+m[5], m[2]+m[4]+m[6]
			sharing[stems[i]]++
		}
	}
	fastest := 0.0
	for _, s := range stations {
		fastest = max(fastest, s.Capacity())
	}
	for i := 1; i < len(stations); i++ {
		a, b, stem := stations[i-1], stations[i], stems[i]
		if stem == "" || stem != stems[i-1] || marks[i] == marks[i-1] || sharing[stem] == len(stations) || line.Next(i-1) != i {
			continue
		}
		lettered := unicode.IsLetter(rune(marks[i][0])) && unicode.IsDigit(rune(stem[len(stem)-1]))
		if slowAlike := math.Abs(a.Time/b.Time-1) < 0.15 && b.Capacity() < 0.7*fastest && 2*sharing[stem] <= len(stations)+1; lettered || slowAlike {
			r.Doubt(twinDoubt, quote(a.Name), quote(b.Name))
			return
		}
	}
	for _, c := range r.header.columns { // OP20A beside OP20B in a further column that names the stations
		for i := 1; c.isAlias && i < len(r.stations); i++ {
			a, b := r.stations[i-1].Text(c.index), r.stations[i].Text(c.index)
			if one, other := twinName.FindStringSubmatch(figure.Fold(a)), twinName.FindStringSubmatch(figure.Fold(b)); one != nil && other != nil && one[1] != "" && one[1] == other[1] && one[2] != other[2] {
				r.Doubt(twinDoubt, quote(a), quote(b))
				return
			}
		}
	}
}

const twinDoubt = "%s and %s were read as stations in series; if they are parallel machines, keep one row, with a column Machines, or give both one buffer in columns Takes and Gives"
