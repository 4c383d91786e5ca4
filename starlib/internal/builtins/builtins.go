// Package builtins declares Starline's builtins, a file to each family. A declaration
// holds the signature, text and example, from which help and the manual's reference come.
package builtins

import (
	"slices"

	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/python"
	"github.com/starline-lab/starline/starlib/internal/study"
)

// Register gives e all of Starline's builtins and modules, and args as the list argv.
func Register(e *engine.Engine, sweeps *study.Runner, args []string) {
	e.Interpreter.Predeclare("argv", convert.ListOf(args, convert.StringValue))
	for name, module := range python.Modules() {
		e.Interpreter.Predeclare(name, module)
	}
	for _, builtin := range slices.Concat(
		lineBuiltins, timeBuiltins, evaluatorBuiltins, decisionBuiltins, searchBuiltins, annealBuiltins, studyBuiltins(sweeps), pythonBuiltins, helpBuiltins,
	) {
		if err := e.Register(builtin); err != nil {
			panic(err) // a fault in a declaration, which every test would show
		}
	}
}
