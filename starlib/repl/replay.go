package repl

import (
	"fmt"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/lang"
)

// A replayCheck finds where a saved script would go another way than the REPL did. The script
// lacks the inputs that failed, so it lacks what they did to the variables.
type replayCheck struct {
	engine *starlib.Engine

	// unsaved holds the variables whose value the script would not have, and why.
	unsaved map[string]string
}

func newReplayCheck(engine *starlib.Engine) *replayCheck {
	c := &replayCheck{engine: engine, unsaved: map[string]string{}}
	for _, name := range engine.Variables() {
		c.unsaved[name] = "the script that ran before the REPL"
	}
	return c
}

// watch must be called before code runs, and its result afterwards. If the code is saved,
// that returns a warning for each unsaved variable that it used.
func (c *replayCheck) watch(code string) func(saved bool) (warnings []string) {
	uses := lang.Uses(code)
	before := map[string]string{}
	mentioned := c.engine.Variables() // any of which may share a value with one that the code names
	for _, use := range uses {
		mentioned = append(mentioned, use.Mentions...)
	}
	for _, name := range lang.Through(mentioned, c.engine.Get) {
		before[name] = lang.Contents(c.engine.Get(name))
	}
	return func(saved bool) (warnings []string) {
		if saved {
			return c.use(uses)
		}
		for name, contents := range before {
			if lang.Contents(c.engine.Get(name)) != contents {
				c.unsaved[name] = "an input that failed or was interrupted"
			}
		}
		return nil
	}
}

func (c *replayCheck) use(uses []lang.Use) (warnings []string) {
	for _, use := range uses {
		if len(c.unsaved) == 0 {
			break
		}
		for _, name := range lang.Through(use.Reads, c.engine.Get) {
			if source, unsaved := c.unsaved[name]; unsaved && name != "_" {
				warnings = append(warnings, fmt.Sprintf("%s got its value from %s", name, source))
				delete(c.unsaved, name) // once is enough
			}
		}
		for _, name := range use.Replaces {
			delete(c.unsaved, name)
		}
	}
	return warnings
}
