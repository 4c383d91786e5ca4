package core

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/timetable"
)

// Limits on a station. They keep every intermediate result finite.
const (
	MaxMachines  = 10_000
	MaxCV        = 10
	MaxBatch     = 10_000
	maxDowntime  = 1e9
	minMagnitude = 1e-100
	maxMagnitude = 1e100
)

// A Station is a group of identical machines that work in parallel.
type Station struct {
	Name string

	// Rate is the cycles that one working machine finishes per unit of time, and
	// Time its reciprocal. Set either; [NewLine] fills in the other.
	Rate, Time float64

	// Machines is the number of machines. Zero means one.
	Machines int

	// CV is the coefficient of variation of the gamma-distributed processing
	// time: 1 is exponential, 0 is constant, and 1/√k is Erlang-k.
	CV float64

	// MTBF is the mean working time to a failure, or zero for never. MTTR is the
	// mean time to repair, after which the part resumes. Both are exponential.
	MTBF, MTTR float64

	// Work, unless zero, is the distribution of a cycle, and sets Rate, Time and CV.
	// Repair, unless zero, is that of a repair, and sets MTTR.
	Work, Repair Distribution

	// Stops are further reasons to stop. They count as time under repair.
	Stops Stops

	// Feeds is the index of the later station that gets the parts. Zero means the next. A station with
	// several feeders is an assembly: it starts when each has a part ready, and takes one from each.
	Feeds int

	// Scrap is the chance that a part is discarded when it is finished. It is then never blocked.
	Scrap float64

	// Batch is the parts that a machine works on in one cycle. Zero means one, and NewLine makes 1 zero.
	// A machine loads them one by one, one machine at a time, and is blocked until the last has gone.
	Batch int

	// Transit is the time that a part travels, holding a slot, in the buffer after the station. In a network see [Spec].
	Transit float64

	// Takes and Gives name buffers, in place of Feeds. By default a station takes from
	// the buffer of its own name; if nothing gives to that, it is a source.
	Takes List[Input]
	Gives Route

	// Pieces is how many each part becomes. Each is scrapped or routed on its own. Zero means one, and NewLine makes 1 zero.
	Pieces int

	// Rework is the chance, after each attempt, that the cycle is done again with a new time.
	Rework float64

	// Operators names the crew of which a member is needed for the first share Manual of each attempt. Zero means all of it.
	Operators string
	Manual    float64

	// Products, unless zero, has the cycle for each product of the line's mix, and sets Rate and Time to the mean.
	Products List[ProductTime] `keyword:"times by product"`

	// Uptime, unless zero, is the distribution of the working time to a failure, and sets MTBF.
	Uptime Distribution `keyword:"an mtbf that is a distribution"`
}

// Exponential returns the paper's station: one reliable, exponential machine.
func Exponential(rate float64) Station {
	return Station{Rate: rate, Machines: 1, CV: 1}
}

// Plain reports whether s is one reliable, exponential machine, with nothing else to it.
func (s Station) Plain() bool {
	return s.Machines <= 1 && s.CV == 1 && s.Phases() == 1 && !s.Fails() && s.Stops.IsZero() && s.Feeds == 0 && s.Scrap == 0 && s.Batch <= 1 && s.Transit == 0 &&
		s.Pieces <= 1 && s.Rework == 0 && s.Operators == "" && s.Products.IsZero()
}

// Fails reports whether the machines of s lose time to the breakdowns that MTBF and MTTR describe.
func (s Station) Fails() bool { return s.MTBF > 0 && s.MTTR > 0 }

// Cycle returns the distribution of the working time of a cycle. The station must come from a line.
func (s Station) Cycle() Distribution {
	if s.Work.IsZero() {
		return gammaOf(s.Time, s.CV)
	}
	return s.Work
}

// CycleOf is Cycle for a product.
func (s Station) CycleOf(product string) Distribution {
	for _, t := range s.Products.Items() {
		if t.Product == product {
			return cmp.Or(t.Work, gammaOf(t.Time, s.CV))
		}
	}
	return s.Cycle()
}

// Attempts returns how often a cycle is done, on average.
func (s Station) Attempts() float64 { return 1 / (1 - s.Rework) }

// ManualShare returns the share of an attempt that needs an operator, if the station has any.
func (s Station) ManualShare() float64 { return cmp.Or(s.Manual, 1) }

// Unlinked returns s without its name and its place in a line.
func (s Station) Unlinked() Station {
	s.Name, s.Feeds, s.Takes, s.Gives = "", 0, List[Input]{}, Route{}
	return s
}

func (s Station) namesBuffers() bool { return !s.Takes.IsZero() || s.Gives != Route{} }

// AllStops returns the breakdowns, if any, and then the further stops. The station must come from a line.
func (s Station) AllStops() []Stop {
	if !s.Fails() {
		return s.Stops.List()
	}
	breakdown := Stop{Time: s.Repair, MTBF: s.MTBF, Uptime: s.Uptime}
	if s.Repair.IsZero() {
		breakdown.Time = gammaOf(s.MTTR, 1)
	}
	return append([]Stop{breakdown}, s.Stops.List()...)
}

// ChangesOver reports whether some stop of s comes after every so many parts.
func (s Station) ChangesOver() bool {
	return slices.ContainsFunc(s.Stops.List(), func(stop Stop) bool { return stop.Parts > 0 })
}

// BatchSize returns the parts in a cycle.
func (s Station) BatchSize() int { return max(s.Batch, 1) }

// PerCycle returns how often a stop of s comes in a cycle, on average, or 0 if it goes by the clock or by the products.
func (s Station) PerCycle(stop Stop) float64 {
	if stop.Parts > 0 {
		return float64(s.BatchSize()) / float64(stop.Parts)
	}
	if stop.MTBF == 0 || stop.Clock {
		return 0
	}
	return s.Attempts() / (s.Rate * stop.MTBF)
}

// Downtime returns the mean time under repair, or in the other stops that work brings, per unit of working time.
func (s Station) Downtime() (downtime float64) {
	if s.Fails() {
		downtime = s.MTTR / s.MTBF
	}
	for _, stop := range s.Stops.List() {
		downtime += s.PerCycle(stop) * stop.Time.Mean() * s.Rate / s.Attempts()
	}
	return downtime
}

// Capacity returns the good parts that s passes on per unit of time when it never waits, and never changes its product. Pieces count as their part.
func (s Station) Capacity() float64 { return s.intake(0) * (1 - s.Scrap) }

// intake is Capacity with the scrap, given the share of the cycles that begin with another product.
func (s Station) intake(switches float64) float64 {
	switching, available, regular := 0.0, 1-s.Rest(), 1.0
	for _, stop := range s.Stops.List() {
		if stop.Switch {
			switching += switches * stop.Time.Mean() * s.Rate / s.Attempts()
		} else if up := stop.MTBF / (stop.MTBF + stop.Time.Mean()); stop.Clock && stop.IsRegular() { // such failures may always come together
			regular = min(regular, up)
		} else if stop.Clock {
			available *= up
		}
	}
	return s.Rate * float64(s.Machines) / (1 + s.Downtime() + switching) * float64(s.BatchSize()) * (available * regular / s.Attempts())
}

// Rest returns the share of the time that s spends in breaks.
func (s Station) Rest() float64 { return timetable.Rest(s.breaks()) }

func (s Station) breaks() (breaks []timetable.Break) {
	for _, stop := range s.Stops.List() {
		if stop.Every > 0 {
			breaks = append(breaks, timetable.Break{Start: stop.Start, Every: stop.Every, Length: stop.Time.Mean()})
		}
	}
	return breaks
}

// Phases returns k if the processing time is Erlang-k, and otherwise 0.
func (s Station) Phases() int {
	if !s.Work.IsZero() && s.Work.Family() != Gamma {
		return 0
	}
	shape := 1 / (s.CV * s.CV)
	if k := math.Round(shape); k >= 1 && k <= 1e6 && math.Abs(shape-k) <= 1e-9*k {
		return int(k)
	}
	return 0
}

// faultf blames a parameter of s, which has the given index.
func (s Station) faultf(param string, index int, format string, args ...any) error {
	return ParamErrorf(param, "%v: %s", mention.Station{Index: index, Name: s.Name}, fmt.Sprintf(format, args...))
}

// completed returns s with its defaults filled in, or the fault of the
// station at the given index.
func (s Station) completed(index int) (Station, error) {
	fault := func(param string, got float64, want string) (Station, error) {
		return s, s.faultf(param, index, "got %g, want %s", got, want)
	}
	if !s.Work.IsZero() {
		s.Rate, s.Time, s.CV = 0, s.Work.Mean(), s.Work.CV()
	}
	if !s.Uptime.IsZero() {
		s.MTBF = s.Uptime.Mean()
	}
	if s.Uptime.IsExponential() {
		s.Uptime = Distribution{}
	}
	if s.MTBF == 0 {
		s.Repair = Distribution{}
	} else if !s.Repair.IsZero() {
		s.MTTR = s.Repair.Mean()
	}
	if s.Batch == 1 {
		s.Batch = 0
	}
	switch {
	case s.Time != 0 && !usable(s.Time):
		return fault("times", s.Time, positive)
	case s.Time != 0 && s.Rate == 0:
		s.Rate = 1 / s.Time
	case !usable(s.Rate):
		return fault("rates", s.Rate, positive)
	case s.Time == 0:
		s.Time = 1 / s.Rate
	case math.Abs(s.Rate*s.Time-1) > 1e-12:
		return fault("times", s.Time, "the reciprocal of the rate")
	}
	if s.Machines == 0 {
		s.Machines = 1
	}
	switch {
	case s.Machines < 1 || s.Machines > MaxMachines:
		return fault("machines", float64(s.Machines), "1 to 10,000")
	case s.Work.IsZero() && !(s.CV >= 0 && s.CV <= MaxCV):
		return fault("cv", s.CV, "0 to 10")
	case s.MTBF != 0 && !usable(s.MTBF):
		return fault("mtbf", s.MTBF, positive)
	case s.MTTR != 0 && !usable(s.MTTR):
		return fault("mttr", s.MTTR, positive)
	case s.Fails() && s.MTTR/s.MTBF > maxDowntime:
		return fault("mttr", s.MTTR, "at most 1e9 times the mtbf")
	case s.Batch < 0 || s.Batch > MaxBatch:
		return fault("batch", float64(s.Batch), "1 to 10,000")
	case !(s.Rework >= 0 && s.Rework <= 1-MinYield):
		return fault("rework", s.Rework, "a chance from 0 to 0.999")
	case s.Downtime() > 2*maxDowntime:
		return s, s.faultf("stops", index, "they take over 1e9 times the working time")
	case !(s.Scrap >= 0 && s.Scrap < 1):
		return fault("scrap", s.Scrap, "a chance from 0 up to, but not including, 1")
	case s.Transit != 0 && !usable(s.Transit):
		return fault("transit", s.Transit, "0 or "+positive)
	case s.Pieces < 0 || s.Pieces > MaxPieces:
		return fault("pieces", float64(s.Pieces), "1 to 1,000")
	case s.Pieces > 1 && s.Gives.Rule == ToEach:
		return s, s.faultf("pieces", index, "its outputs have their own numbers of pieces already")
	case !(s.Manual >= 0 && s.Manual <= 1):
		return fault("manual", s.Manual, "a share of the cycle, above 0 and up to 1")
	case s.Rest() > 1-1e-9:
		return s, s.faultf("stops", index, "its breaks never end: together they take all of the time")
	}
	return s.routed(index)
}

// routed is the part of completed that concerns networks and people.
func (s Station) routed(index int) (_ Station, err error) {
	const mostStopsInCycle = 1e4
	if s.Takes, err = completedInputs(s.Takes); err != nil {
		return s, s.faultf("takes", index, "%v", err)
	}
	if rule := s.Gives.Rule; s.Gives != (Route{}) {
		if s.Gives, err = s.Gives.completed(); err != nil {
			return s, s.faultf(map[bool]string{true: "pieces", false: "gives"}[rule == ToEach], index, "%v", err)
		}
	}
	if s.Pieces == 1 {
		s.Pieces = 0
	}
	if s.Manual == 1 {
		s.Manual = 0
	}
	if s.Stops.IsZero() && s.Uptime.IsZero() && s.Operators == "" {
		return s, nil
	}
	for _, stop := range s.AllStops() {
		if stop.MTBF > 0 && s.PerCycle(stop) > mostStopsInCycle && s.StopsOneByOne() {
			return s, s.faultf("stops", index, "one comes every %g, which is over 10,000 times in a cycle", stop.MTBF)
		}
	}
	return s, nil
}

// StopsOneByOne reports whether it matters when in a cycle each failure comes, and not only how long they take together.
func (s Station) StopsOneByOne() bool {
	return s.Operators != "" || slices.ContainsFunc(s.AllStops(), func(stop Stop) bool {
		return stop.MTBF > 0 && !stop.Clock && (stop.Crew != "" || !stop.Uptime.IsZero())
	})
}

const positive = "a positive, finite number (1e-100 to 1e100)"

func usable(x float64) bool { return x >= minMagnitude && x <= maxMagnitude }
