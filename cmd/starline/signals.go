package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/starline-lab/starline/starlib"
)

// onInterrupt is what Ctrl-C does just now. Between tasks it does nothing.
var onInterrupt atomic.Pointer[func()]

var watchInterrupts = sync.OnceFunc(func() {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt)
	go func() {
		for range signals {
			if act := onInterrupt.Load(); act != nil {
				(*act)()
			}
		}
	}()
})

// endings are the signals that end the process, but for those that are ignored, as under nohup.
var (
	endings = slices.DeleteFunc([]os.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT}, signal.Ignored)
	ended   = make(chan os.Signal, 1)
)

// watchTermination makes them clean up first.
func watchTermination() {
	notifyOfEndings()
	go func() { die(<-ended) }()
}

func notifyOfEndings() {
	for _, s := range endings { // since no signals would mean all
		signal.Notify(ended, s)
	}
}

// suspending lets those signals act at once, since a job in the background is stopped again before it can clean up.
func suspending() (resumed func()) {
	signal.Stop(ended)
	return notifyOfEndings
}

// die ends the process by a signal, and not by a status. Only that tells a shell to leave the loop that it runs us in.
func die(s os.Signal) {
	signal.Ignore(syscall.SIGPIPE)
	starlib.CleanUp()
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(time.Second) // for it to arrive, unless it is ignored
	}
	const bySignal = 128
	os.Exit(bySignal + int(s.(syscall.Signal)))
}

// interruptible returns a context that Ctrl-C ends. A second Ctrl-C before done
// is called ends the process.
func interruptible() (ctx context.Context, done context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.Background())
	act := func() {
		if ctx.Err() != nil {
			fmt.Fprintln(os.Stderr, "\ninterrupted twice; leaving")
			die(os.Interrupt)
		}
		signal.Ignore(syscall.SIGPIPE) // Ctrl-C ends the rest of a pipeline too
		cancel()
	}
	onInterrupt.Store(&act)
	watchInterrupts()
	return ctx, func() {
		onInterrupt.Store(nil)
		cancel()
	}
}

// runStandardInput lets Ctrl-C end the wait for the script too.
func runStandardInput(ctx context.Context, engine *starlib.Engine) error {
	const pastAnyScript = 64 << 20
	var script bytes.Buffer
	read := make(chan error, 1)
	go func() {
		_, err := script.ReadFrom(io.LimitReader(os.Stdin, pastAnyScript))
		read <- err
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-read:
		if err != nil {
			return err
		}
		return engine.Run(ctx, "<stdin>", &script)
	}
}
