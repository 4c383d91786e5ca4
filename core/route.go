package core

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limits on a line whose stations name their buffers.
const (
	MaxRoutedStations = 2000
	MaxLinks          = 100  // the inputs of a station, or its outputs
	MaxPieces         = 1000 // from one part, or into one
)

// An Input is a buffer that a station takes from. A station with several is an assembly.
type Input struct {
	Buffer string
	Count  int // of parts for each one that the station makes. Zero means one.
}

// An Output is a buffer that a station gives to.
type Output struct {
	Buffer string  // "" is out of the line, as good parts
	Share  float64 // by chance
	Pieces int     // to each
}

// A Rule says how a station's parts are divided among several outputs.
type Rule int

// The rules.
const (
	// ByChance draws an output when a part is finished. The part then waits for that one.
	ByChance Rule = iota

	// ByRoom chooses the buffer with a free slot that holds the fewest parts, or else the first that can take the part.
	ByRoom

	// ToEach gives every output its pieces of each part.
	ToEach
)

// A Route says where a station's parts go. The zero value is to the buffer named after the next station, and out of the line from the last.
type Route struct {
	Rule    Rule
	Outputs List[Output]
}

// To returns the route to one buffer or, for "", out of the line.
func To(buffer string) Route { return Route{Outputs: ListOf(Output{Buffer: buffer, Share: 1})} }

// completed returns the route in the one form that all equal ones have.
func (r Route) completed() (Route, error) {
	outputs, total := r.Outputs.Items(), 0.0
	if outputs == nil {
		return Route{}, nil
	} else if len(outputs) > MaxLinks || r.Rule < ByChance || r.Rule > ToEach {
		return r, fmt.Errorf("got %d buffers by rule %d, want at most %d by a known rule", len(outputs), r.Rule, MaxLinks)
	}
	for n, o := range outputs {
		switch outputs[n] = (Output{Buffer: o.Buffer}); {
		case slices.ContainsFunc(outputs[:n], func(earlier Output) bool { return earlier.Buffer == o.Buffer }):
			return r, fmt.Errorf("%q comes twice", o.Buffer)
		case r.Rule == ByChance && !(o.Share >= 0 && o.Share <= 1):
			return r, fmt.Errorf("got the share %g for %q, want a chance from 0 to 1", o.Share, o.Buffer)
		case r.Rule == ByChance:
			outputs[n].Share, total = o.Share, total+o.Share
		case r.Rule == ToEach && (o.Pieces < 1 || o.Pieces > MaxPieces):
			return r, fmt.Errorf("got %d pieces for %q, want 1 to %d", o.Pieces, o.Buffer, MaxPieces)
		case r.Rule == ToEach:
			outputs[n].Pieces = o.Pieces
		}
	}
	if r.Rule == ByChance && math.Abs(total-1) > 1e-6 {
		return r, fmt.Errorf("its shares add up to %.7g, not to 1", total)
	} else if len(outputs) == 1 && outputs[0].Pieces <= 1 {
		return To(outputs[0].Buffer), nil
	}
	return Route{r.Rule, ListOf(outputs...)}, nil
}

func completedInputs(list List[Input]) (List[Input], error) {
	inputs := list.Items()
	if len(inputs) > MaxLinks {
		return list, fmt.Errorf("got %d buffers, but the limit is %d", len(inputs), MaxLinks)
	}
	for n, in := range inputs {
		switch inputs[n].Count = max(in.Count, 1); {
		case in.Buffer == "":
			return list, errors.New("a buffer needs a name")
		case in.Count < 0 || in.Count > MaxPieces:
			return list, fmt.Errorf("got %d parts from %q, want 1 to %d", in.Count, in.Buffer, MaxPieces)
		case slices.ContainsFunc(inputs[:n], func(earlier Input) bool { return earlier.Buffer == in.Buffer }):
			return list, fmt.Errorf("%q comes twice; give a count for it, as in {%[1]q: 2}", in.Buffer)
		}
	}
	return ListOf(inputs...), nil
}
