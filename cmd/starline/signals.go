package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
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

// watchTermination makes the signals that end the process clean up first. One that is ignored, as under nohup, stays so.
func watchTermination() {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	go func() { die(<-signals) }()
}

// die ends the process by a signal, and not by a status. Only that tells a shell to leave the loop that it runs us in.
func die(s os.Signal) {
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
