// Package plant reads and writes whole plants in a few plain tables. It guesses nothing. docs/plant-files.md gives the format.
package plant

import (
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"
)

// A column is known by its title. Case and spaces do not matter, and a unit may follow in brackets.
type column struct {
	title   string
	holds   content
	about   string // in the manual, and in errors
	keyword string // by which core blames it
	key     string // by which a simple sheet's other titles for it are known
}

// A content is what a column's cells are, which decides the units that it may have.
type content int

const (
	words content = iota
	times
	rates
	shares
	counts
	money
)

// A form is one of the tables. Its first column is needed.
type form struct {
	name    string
	columns []*column
}

var (
	station   = &column{"Station", words, "its name", "", "name"}
	cycleTime = &column{"Cycle time", times, "one machine's mean, or a distribution; with products, `A: 50, B: 70`", "times", "time"}
	rate      = &column{"Rate", rates, "of one working machine, in place of the time", "rates", "rate"}
	machines  = &column{"Machines", counts, "identical, in parallel", "machines", "machines"}
	cv        = &column{"CV", shares, "of the times that are plain numbers", "cv", "cv"}
	mtbf      = &column{"MTBF", times, "mean working time to a failure, or a distribution", "mtbf", "mtbf"}
	mttr      = &column{"MTTR", times, "mean time to repair, or a distribution", "mttr", "mttr"}
	feeds     = &column{"Feeds", words, "in place of Takes and Gives, the later station that gets the parts", "feeds", "next"}
	scrap     = &column{"Scrap", shares, "the chance that a finished part is discarded", "scrap", "scrap"}
	batch     = &column{"Parts per cycle", counts, "of a batch", "batch", "batch"}
	takes     = &column{"Takes", words, "a buffer, by default that of the station's name; for an assembly `Frame, Wheels: 4`", "takes", ""}
	gives     = &column{"Gives", words, "a buffer, by default that of the next station's name; `out`; by chance `Pack: 90%, Repair: 10%`; to the emptiest `A, B`", "gives", ""}
	pieces    = &column{"Pieces per part", counts, "`3`; or, in place of Gives, `A: 1, B: 2`", "pieces", ""}
	rework    = &column{"Rework chance", shares, "that a cycle is done again on the spot", "rework", ""}
	operators = &column{"Operator crew", words, "of which a machine needs a member to work", "operators", ""}
	manual    = &column{"Manual share", shares, "of a cycle, from its beginning, that needs the operator", "manual", ""}
	assumed   = &column{"Assumed", words, "", "", ""}
	warnings  = &column{"Warnings", words, "", "", ""}

	transit     = &column{"Transit time", times, "that a part travels in the buffer", "transit", "transit"}
	cost        = &column{"Cost per slot", money, "", "slot_costs", "slot_cost"}
	bufferAfter = &column{"Buffer", counts, "the slots after the station; for several buffers `Pack: 2, Repair: 1`", "buffers", "buffer"}
	minAfter    = &column{"Min buffer", counts, "", "min_buffers", "min_buffer"}
	maxAfter    = &column{"Max buffer", counts, "", "max_buffers", "max_buffer"}

	buffer   = &column{"Buffer", words, "its name", "", ""}
	slots    = &column{"Slots", counts, "today's", "buffers", ""}
	minSlots = &column{"Min slots", counts, "the fewest that advice may give it", "min_buffers", ""}
	maxSlots = &column{"Max slots", counts, "the most", "max_buffers", ""}

	stopped  = &column{"Station", words, "a name, several such as `Saw, Drill`, or `all`", "", ""}
	kind     = &column{"Kind", words, "`failure`, `clock failure`, `changeover`, `switch` or `break`", "", ""}
	duration = &column{"Duration", times, "or a distribution; a number is the mean of a failure's exponential time, and else constant", "time", ""}
	between  = &column{"MTBF", times, "of a failure, in working time, or of a clock failure, in any time", "mtbf", ""}
	parts    = &column{"Parts", counts, "between changeovers; a switch comes between products", "parts", ""}
	every    = &column{"Every", times, "from the beginning of one break to that of the next", "every", ""}
	start    = &column{"Start", times, "of the first break", "start", ""}
	helpers  = &column{"Crew", words, "of which the stop needs a member", "crew", ""}

	crew    = &column{"Crew", words, "its name", "", ""}
	members = &column{"Members", counts, "", "crews", ""}
	product = &column{"Product", words, "its name", "", ""}
	share   = &column{"Share", shares, "if products come by chance", "mix", ""}
	lot     = &column{"Lot", counts, "in place of that, so many in a row; the rows are a sequence that repeats", "", ""}
	set     = &column{"Samples", words, "a name, which `samples(Name)` gives in place of any distribution", "", ""}
	sample  = &column{"Time", times, "one that was measured", "", ""}
	setting = &column{"Setting", words, "`Pallets`; or `Unit`, by default that of the cycle time", "", ""}
	value   = &column{"Value", counts, "", "pallets", ""}

	option  = &column{"Option", words, "its name; rows of the same name are bought together", "options", ""}
	price   = &column{"Cost", money, "", "", "cost"}
	pallets = &column{"Pallets", counts, "", "pallets", ""}
)

var (
	stationsForm = form{"Stations", []*column{station, cycleTime, rate, machines, cv, mtbf, mttr, feeds, scrap, batch, takes, gives, pieces, rework, operators, manual,
		transit, minAfter, maxAfter, cost, bufferAfter, assumed, warnings}}
	buffersForm  = form{"Buffers", []*column{buffer, slots, minSlots, maxSlots, transit, cost}}
	stopsForm    = form{"Stops", []*column{stopped, kind, duration, between, parts, every, start, helpers}}
	crewsForm    = form{"Crews", []*column{crew, members}}
	productsForm = form{"Products", []*column{product, share, lot}}
	samplesForm  = form{"Samples", []*column{set, sample}}
	settingsForm = form{"Settings", []*column{setting, value}}
	optionsForm  = form{"Options", slices.Concat([]*column{option, price, stopped}, ofStations, []*column{crew, members, pallets})}

	furtherForms = []form{buffersForm, stopsForm, crewsForm, productsForm, samplesForm, settingsForm, optionsForm}
)

// Words with a meaning of their own. A name that reads like one is put in quotes.
const (
	out, all = "out", "all"

	failure, clockFailure, changeover, productSwitch, rest = "failure", "clock failure", "changeover", "switch", "break"
)

// The titles of what we write for the user's eyes only.
const previousAfter, previousSlots = "Previous buffer", "Previous slots"

var (
	withUnit = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]*)[)\]]$`)
	unread   = regexp.MustCompile(`^(notes?|comments?|remarks?|previous(buffer|slots)|proposedbuffer)$`)
)

// splitTitle returns a title without its unit, spaces and capitals, and the unit as it is written.
func splitTitle(title string) (bare, unit string) {
	if m := withUnit.FindStringSubmatch(strings.Join(strings.Fields(title), " ")); m != nil {
		title, unit = m[1], strings.TrimSpace(m[2])
	}
	return strings.NewReplacer(" ", "", "_", "", "-", "").Replace(figure.Fold(title)), unit
}

func isTitle(text, title string) bool {
	a, _ := splitTitle(text)
	b, _ := splitTitle(title)
	return a == b
}

// column returns the one with a title, or nil.
func (f form) column(title string) *column {
	if i := slices.IndexFunc(f.columns, func(c *column) bool { return isTitle(title, c.title) }); i >= 0 {
		return f.columns[i]
	}
	return nil
}

func (f form) titles() (titles []string) {
	for _, c := range f.columns {
		if c != assumed && c != warnings {
			titles = append(titles, c.title)
		}
	}
	return titles
}
