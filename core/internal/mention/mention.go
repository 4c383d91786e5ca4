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

// A Buffer prints by its name if the line's stations name their buffers, and else by its index.
type Buffer struct {
	Index int
	Name  string
}

// A Line has buffers.
type Line interface {
	NamesBuffers() bool
	BufferNames() []string
}

// BufferOf returns buffer i of a line.
func BufferOf(line Line, i int) Buffer {
	if line.NamesBuffers() {
		return Buffer{i, line.BufferNames()[i]}
	}
	return Buffer{Index: i}
}

func (b Buffer) String() string {
	if b.Name == "" {
		return fmt.Sprint("buffer ", b.Index)
	}
	return fmt.Sprintf("buffer %q", b.Name)
}

// A Throughput is in parts for each of the line's units of time.
type Throughput float64
