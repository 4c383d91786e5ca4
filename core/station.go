package core

import (
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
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

	// Transit is the time that a part travels, holding a slot, in the buffer after the station.
	Transit float64
}

// Exponential returns the paper's station: one reliable, exponential machine.
func Exponential(rate float64) Station {
	return Station{Rate: rate, Machines: 1, CV: 1}
}

// Plain reports whether s is one reliable, exponential machine, with nothing else to it.
func (s Station) Plain() bool {
	return s.Machines <= 1 && s.CV == 1 && s.Phases() == 1 && !s.Fails() && s.Stops.IsZero() && s.Feeds == 0 && s.Scrap == 0 && s.Batch <= 1 && s.Transit == 0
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

// AllStops returns the breakdowns, if any, and then the further stops. The station must come from a line.
func (s Station) AllStops() []Stop {
	if !s.Fails() {
		return s.Stops.List()
	}
	breakdown := Stop{Time: s.Repair, MTBF: s.MTBF}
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

// PerCycle returns how often a stop of s comes in a cycle, on average.
func (s Station) PerCycle(stop Stop) float64 {
	if stop.Parts > 0 {
		return float64(s.BatchSize()) / float64(stop.Parts)
	}
	return 1 / (s.Rate * stop.MTBF)
}

// Downtime returns the mean time under repair, or in other stops, per unit of working time.
func (s Station) Downtime() (downtime float64) {
	if s.Fails() {
		downtime = s.MTTR / s.MTBF
	}
	for _, stop := range s.Stops.List() {
		downtime += s.PerCycle(stop) * stop.Time.Mean() * s.Rate
	}
	return downtime
}

// Capacity returns the good parts that s passes on per unit of time when it is never starved or blocked.
func (s Station) Capacity() float64 {
	return s.Rate * float64(s.Machines) / (1 + s.Downtime()) * float64(s.BatchSize()) * (1 - s.Scrap)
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
	if s.MTBF == 0 {
		s.Repair = Distribution{}
	} else if !s.Repair.IsZero() {
		s.MTTR = s.Repair.Mean()
	}
	if s.Batch == 1 {
		s.Batch = 0
	}
	const positive = "a positive, finite number (1e-100 to 1e100)"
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
	case s.Downtime() > 2*maxDowntime:
		return s, s.faultf("stops", index, "they take over 1e9 times the working time")
	case !(s.Scrap >= 0 && s.Scrap < 1):
		return fault("scrap", s.Scrap, "a chance from 0 up to, but not including, 1")
	case s.Transit != 0 && !usable(s.Transit):
		return fault("transit", s.Transit, "0 or "+positive)
	}
	return s, nil
}

func usable(x float64) bool { return x >= minMagnitude && x <= maxMagnitude }
