// Package cleanup keeps what must be undone if the process is ended by a signal, when no defer runs.
package cleanup

import "sync"

var (
	mutex   sync.Mutex
	pending = map[*func()]bool{}
)

// Add notes an action until the result is called.
func Add(action func()) (forget func()) {
	mutex.Lock()
	defer mutex.Unlock()
	pending[&action] = true
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		delete(pending, &action)
	}
}

// Postpone makes [Run] wait until the result is called, for a step that must not be left half done.
func Postpone() (done func()) {
	mutex.Lock()
	return mutex.Unlock
}

// Run does all the actions. The process must then end: whatever goes on to add or
// forget one waits for good, so that it makes no new mess.
func Run() {
	mutex.Lock()
	for action := range pending {
		(*action)()
	}
}
