//go:build unix

package repl

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// suspend stops the job, as Ctrl-Z does, and returns when it goes on. Where no shell
// could resume it the kernel ignores the signal, and this returns after a moment.
func suspend() {
	const moment = 200 * time.Millisecond
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	if syscall.Kill(0, syscall.SIGTSTP) == nil {
		select {
		case <-resumed:
		case <-time.After(moment):
		}
	}
}
