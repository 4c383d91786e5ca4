package engine

import "sync"

// Inputs collects what the result of a checkpointed case rests on, beside its code and
// arguments. Goroutines may share it. Outside such a case it is nil, and collects nothing.
type Inputs struct {
	Outer *Inputs // of the case whose sweep this case belongs to, if any

	mutex     sync.Mutex
	digests   map[string]string
	stale     bool
	unwritten bool
}

// ReadFile notes a file with its digest.
func (in *Inputs) ReadFile(path, digest string) {
	for ; in != nil; in = in.Outer {
		in.mutex.Lock()
		if in.digests == nil {
			in.digests = map[string]string{}
		}
		in.digests[path] = digest
		in.mutex.Unlock()
	}
}

// UseStale notes a stored result from another revision of the solvers.
func (in *Inputs) UseStale() {
	for ; in != nil; in = in.Outer {
		in.mutex.Lock()
		in.stale = true
		in.mutex.Unlock()
	}
}

// FailToWrite notes that the case went on after it could not write a file. Its result is then none to keep.
func (in *Inputs) FailToWrite() {
	for ; in != nil; in = in.Outer {
		in.mutex.Lock()
		in.unwritten = true
		in.mutex.Unlock()
	}
}

// FailedToWrite reports whether that was noted. The case must have ended.
func (in *Inputs) FailedToWrite() bool { return in.unwritten }

// Used returns what was noted. The case must have ended.
func (in *Inputs) Used() (digests map[string]string, stale bool) { return in.digests, in.stale }
