package repl

import (
	"bytes"
	"io"
	"strings"
	"time"
)

// burstGap is the longest pause within a paste, and far shorter than one between keys.
const burstGap = 8 * time.Millisecond

// A queue holds input that has arrived, with every line end as "\n".
type queue struct {
	chunks  chan []byte
	pending []byte
	afterCR bool
}

// newQueue reads r for as long as the process lives. A terminal can be read
// again after an end of file, which then stands for Ctrl-D.
func newQueue(r io.Reader, terminal bool) *queue {
	q := &queue{chunks: make(chan []byte, 16)}
	go func() {
		defer close(q.chunks)
		for {
			chunk := make([]byte, 4096)
			n, err := r.Read(chunk)
			if n > 0 {
				q.chunks <- chunk[:n]
			}
			if err == io.EOF && terminal {
				q.chunks <- []byte{ctrlD}
			} else if err != nil {
				return
			}
		}
	}()
	return q
}

func (q *queue) add(chunk []byte) {
	for _, b := range chunk {
		switch {
		case b == '\r':
			q.pending = append(q.pending, '\n')
		case b != '\n' || !q.afterCR:
			q.pending = append(q.pending, b)
		}
		q.afterCR = b == '\r'
	}
}

// wait blocks until more input comes, and reports whether it did.
func (q *queue) wait() bool {
	chunk, ok := <-q.chunks
	q.add(chunk)
	return ok
}

// waiting takes in the rest of a burst, and returns all that is pending.
func (q *queue) waiting() string {
	const enough = 1 << 20
	for len(q.pending) < enough {
		select {
		case chunk, ok := <-q.chunks:
			if q.add(chunk); ok {
				continue
			}
		case <-time.After(burstGap):
		}
		break
	}
	return string(q.pending)
}

// peekLine returns the first line, if all of it has arrived.
func (q *queue) peekLine() (string, bool) {
	line, _, whole := bytes.Cut(q.pending, []byte{'\n'})
	return string(line), whole
}

func (q *queue) takeLine() (string, bool) {
	line, whole := q.peekLine()
	if whole {
		q.pending = q.pending[len(line)+1:]
	}
	return strings.TrimPrefix(line, "\uFEFF"), whole
}

func (q *queue) takeAll() string {
	all := string(q.pending)
	q.pending = nil
	return all
}
