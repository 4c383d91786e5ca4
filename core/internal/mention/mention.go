// Package mention marks the stations, buffers and throughputs among the arguments of
// core.ParamErrorf, so that a report can word them in its own terms.
package mention

import "fmt"

// A Station prints as in a script: by its index, and its name if it has one.
type Station struct {
	Index int
	Name  string
}

func (s Station) String() string {
	if s.Name == "" {
		return fmt.Sprint("station ", s.Index)
	}
	return fmt.Sprintf("station %d (%q)", s.Index, s.Name)
}

// A Buffer is the index of one.
type Buffer int

func (b Buffer) String() string { return fmt.Sprint("buffer ", int(b)) }

// A Throughput is in parts for each of the line's units of time.
type Throughput float64
