// Package tablefile reads and writes plain tables. Text stays text, and numbers keep every digit.
package tablefile

// A Table has its header as its first row.
type Table struct {
	Name string // of its worksheet or its heading, or "" for none
	Rows [][]Cell
}

// A Cell is a value as text. The zero value is empty.
type Cell struct {
	Text string
	Kind Kind
}

// A Kind tells what the text of a cell stands for.
type Kind int

// The kinds.
const (
	Text     Kind = iota
	Number        // in Go's syntax
	Truth         // "True" or "False"
	Time          // as in RFC 3339
	Duration      // in seconds
	JSON          // a list or a dict
)
