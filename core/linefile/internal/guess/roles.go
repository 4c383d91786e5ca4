package guess

import "slices"

// A role is what a column holds. Its text is its key in titles.csv, and what --column takes.
type role string

const (
	unknown role = ""
	ignored role = "ignore"

	name, task, sequence, predecessor, successor role = "name", "task", "sequence", "predecessor", "next"
	cycleTime, rate, machines, batch             role = "time", "rate", "machines", "batch"
	cv, deviation, variance, squaredCV           role = "cv", "sd", "variance", "scv"
	minTime, modeTime, maxTime, family           role = "min_time", "mode_time", "max_time", "distribution"
	mtbf, mttr, failureRate, repairRate          role = "mtbf", "mttr", "failure_rate", "repair_rate"
	availability, scrap, yield, transit          role = "availability", "scrap", "yield", "transit"
	changeover, lot, toolChange, toolLife        role = "changeover", "lot", "tool_change", "tool_life"
	bufferAfter, bufferBefore                    role = "buffer", "buffer_before"
	minBuffer, maxBuffer, slotCost               role = "min_buffer", "max_buffer", "slot_cost"

	// The unit or the other columns decide what these are.
	mean, output, capacity, cyclesToFailure role = "mean", "output", "capacity", "mcbf"
	uptime, downtime, batchSize             role = "uptime", "downtime", "batch_size"

	// These bear on the answer, but only the user can say how.
	operators, product, efficiency, stock, unclear role = "operators", "product", "oee", "stock", "unclear"
	input, route, reading                          role = "input", "route", "reading"

	// Files that we write have these.
	assumedMarks, carriedWarnings, ownOutput role = "assumed", "warnings", "own"
)

// A measure is what the cells of a column are.
type measure int

const (
	words measure = iota
	duration
	frequency
	share
	amount
)

// A use is a role that goes into the line.
type use struct {
	role    role
	measure measure
	noun    string // in messages
	about   string // in the manual
}

var uses = []use{
	{name, words, "the name", ""},
	{task, words, "the task", "the times of a station's tasks are added up"},
	{sequence, words, "the order of the stations", "numbers that put the rows in order"},
	{predecessor, words, "the feeders", "the names or numbers of the stations that feed this one"},
	{successor, words, "the next station", "the one that gets the parts"},
	{cycleTime, duration, "the cycle time", "one machine's mean; or `50 ± 3`, `45-55`, `tria(45, 50, 70)`"},
	{rate, frequency, "the rate", "of one working machine, in place of the time"},
	{machines, amount, "the number of machines", "identical, in parallel; 1 if missing"},
	{batch, amount, "the parts per cycle", "1 if missing"},
	{cv, share, "the cv", "standard deviation over mean: `0.2` or `20%`; 1 if there is no spread of any kind"},
	{deviation, duration, "the standard deviation", "of the cycle time"},
	{variance, duration, "the variance", "of the cycle time"},
	{squaredCV, amount, "the squared cv", ""},
	{minTime, duration, "the shortest time", "uniform up to the longest; with a mean, the range is six standard deviations"},
	{modeTime, duration, "the likeliest time", "makes that range triangular"},
	{maxTime, duration, "the longest time", ""},
	{family, words, "the distribution", "such as `constant`, `exponential` or `lognormal`"},
	{mtbf, duration, "the MTBF", "mean **working** time, or cycles, to a failure; blank, `-` or `n/a` for never"},
	{mttr, duration, "the MTTR", "mean time to repair; or a spread, as for the cycle time"},
	{failureRate, frequency, "the failure rate", "1 / MTBF: per hour, say, or `per 1000 cycles`"},
	{repairRate, frequency, "the repair rate", "1 / MTTR"},
	{availability, share, "the availability", "MTBF / (MTBF + MTTR); without either, repairs are assumed to take ten cycles"},
	{scrap, share, "the scrap", "the share of the parts that is discarded here"},
	{yield, share, "the yield", "1 less the scrap"},
	{changeover, duration, "the changeover time", "after each lot; constant, or a spread"},
	{lot, amount, "the lot size", "parts between changeovers"},
	{toolChange, duration, "the time of a tool change", "after each tool life"},
	{toolLife, amount, "the tool life", "in parts"},
	{transit, duration, "the transit time", "through the buffer"},
	{bufferAfter, amount, "the buffer", "the slots after this station"},
	{bufferBefore, amount, "the buffer before the station", "in place of that; limits, costs and transit then refer to it"},
	{minBuffer, amount, "the fewest slots", ""},
	{maxBuffer, amount, "the most slots", "blank for no limit"},
	{slotCost, amount, "the cost of a slot", ""},
}

func (r role) use() (u use, used bool) {
	if i := slices.IndexFunc(uses, func(u use) bool { return u.role == r }); i >= 0 {
		return uses[i], true
	}
	return u, false
}

func (r role) measure() measure { u, _ := r.use(); return u.measure }
func (r role) noun() string     { u, _ := r.use(); return u.noun }

func (r role) isOneOf(roles ...role) bool { return slices.Contains(roles, r) }
