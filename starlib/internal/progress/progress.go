// Package progress shares a terminal between results, warnings and a progress bar.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

const (
	delay    = 500 * time.Millisecond // quicker work shows no bar
	interval = 100 * time.Millisecond
	ticks    = 1000
)

// A Console writes output from any goroutine, and keeps the bar out of its way.
type Console struct {
	stdout, stderr io.Writer
	terminal       bool // stderr is one, on which the bar can be erased

	mutex   sync.Mutex
	drawn   bool // the bar is on the screen
	midLine bool // a result has no newline yet, so the bar would overwrite it
	warned  map[string]bool
}

// NewConsole returns a console that shows progress if stderr is a terminal.
func NewConsole(stdout, stderr io.Writer) *Console {
	return &Console{stdout: stdout, stderr: stderr, terminal: render.StyleOf(stderr).Escapes, warned: map[string]bool{}}
}

// Print writes a result.
func (c *Console) Print(text string) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	if text != "" && c.terminal {
		c.midLine = text[len(text)-1] != '\n'
	}
	_, err := io.WriteString(c.stdout, text)
	return err
}

// Note writes a line that is not a result.
func (c *Console) Note(text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	fmt.Fprintln(c.stderr, render.Printable(text))
}

// Warn writes a warning, unless it has written the same one before.
func (c *Console) Warn(text string) {
	c.mutex.Lock()
	again := c.warned[text]
	c.warned[text] = true
	c.mutex.Unlock()
	if !again {
		c.Note("warning: " + text)
	}
}

func (c *Console) erase() {
	if c.drawn {
		fmt.Fprint(c.stderr, "\r\x1b[K")
		c.drawn = false
	}
}

// Begin starts a task. Its bar appears after half a second, shows what report
// was last told, and goes away at end. Without a terminal, report is nil.
func (c *Console) Begin(task string) (report func(core.Progress), end func()) {
	if !c.terminal {
		return nil, func() {}
	}
	var latest atomic.Pointer[core.Progress]
	latest.Store(&core.Progress{Task: task})
	started, ended := time.Now(), false
	var timer *time.Timer
	c.mutex.Lock()
	defer c.mutex.Unlock()
	timer = time.AfterFunc(delay, func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if !ended {
			c.draw(*latest.Load(), time.Since(started))
			timer.Reset(interval)
		}
	})
	return func(p core.Progress) { latest.Store(&p) }, func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		ended = true
		timer.Stop()
		c.erase()
	}
}

func (c *Console) draw(p core.Progress, elapsed time.Duration) {
	if c.midLine {
		return
	}
	width := render.StyleOf(c.stderr).Width
	text := p.Task
	if p.Fraction > 0 {
		bar := progressbar.NewOptions(ticks, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(min(max(width-50, 5), 30)),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
		_ = bar.Set(max(1, int(min(p.Fraction, 0.999)*ticks))) // within its range, and Discard cannot fail
		text += " " + strings.TrimSpace(bar.String())
	}
	text += fmt.Sprintf("  %.0f s", elapsed.Seconds())
	if p.HasBest {
		text += fmt.Sprintf("  best %.6g", p.Best)
	}
	fmt.Fprint(c.stderr, "\r"+render.Truncate(text, width-1)+"\x1b[K")
	c.drawn = true
}
