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

// interruptible returns a context that Ctrl-C ends. A second Ctrl-C before done
// is called ends the process.
func interruptible() (ctx context.Context, done context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.Background())
	act := func() {
		if ctx.Err() != nil {
			fmt.Fprintln(os.Stderr, "\ninterrupted twice; leaving")
			os.Exit(statusInterrupted)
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
