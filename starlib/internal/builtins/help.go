package builtins

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/render"
)

var helpBuiltins = []engine.Builtin{{
	Name: "help", Topic: pythonTopic, Signature: "subject=None",
	Doc:     `List the builtins, or explain one, a function of yours, or a value.`,
	Example: `help(optimize)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		e := c.Session.Engine
		text, err := help(e, c.Value("subject"), e.Style())
		if err != nil {
			return nil, err
		}
		return nil, e.Console.Print(text + "\n")
	},
}}

func help(e *engine.Engine, subject starlark.Value, style render.Style) (string, error) {
	if name, ok := subject.(starlark.String); ok {
		if name == "searches" {
			return searchesTopic, nil
		}
		if subject = e.Interpreter.Main.Get(string(name)); subject == nil {
			return "", fmt.Errorf("there is no help on %s%s", name, spell.Suggest(string(name), append(e.Interpreter.Main.Names(), "searches")))
		}
	}
	if d := e.DeclarationOf(subject); d != nil {
		text := style.Bold(heading(d, min(style.Width, 80))) + "\n\n" + d.Doc
		if d.Example != "" {
			text += "\n\nExample:\n\n    " + strings.ReplaceAll(strings.ReplaceAll(d.Example, "\n", "\n    "), "\n    \n", "\n\n")
		}
		return text, nil
	}
	switch v := subject.(type) {
	case starlark.NoneType:
		return overview(e, style), nil
	case *starlark.Function:
		return style.Bold(signatureOf(v)) + "\n\n" + docstringOf(v), nil
	case *starlark.Builtin:
		return v.Name() + " is built in, and works much as in Python.", nil
	case starlark.HasAttrs:
		return render.Wrap("A value of type "+v.Type()+" has ."+strings.Join(slices.Sorted(slices.Values(v.AttrNames())), ", .")+".", style.Width, ""), nil
	}
	return "A value of type " + subject.Type() + " has no attributes.", nil
}

func heading(d *engine.Declaration, width int) string {
	return render.Wrap(d.Name+"("+d.Signature+")", width, "    ")
}

// topics returns the builtins by topic, in the order of their declaration.
func topics(e *engine.Engine) (order []string, byTopic map[string][]*engine.Declaration) {
	byTopic = map[string][]*engine.Declaration{}
	for _, d := range e.Builtins() {
		topic := d.Topic
		if topic == "" {
			topic = "Other"
		}
		if byTopic[topic] == nil {
			order = append(order, topic)
		}
		byTopic[topic] = append(byTopic[topic], d)
	}
	return order, byTopic
}

func overview(e *engine.Engine, style render.Style) string {
	var out strings.Builder
	order, byTopic := topics(e)
	for _, topic := range order {
		out.WriteString(style.Bold(topic) + "\n")
		var names []string
		for _, d := range byTopic[topic] {
			summary, _, _ := strings.Cut(d.Doc, "\n")
			if names = append(names, d.Name); topic != pythonTopic {
				out.WriteString(render.Wrap(fmt.Sprintf("  %-17s %s", d.Name, summary), style.Width, strings.Repeat(" ", 20)) + "\n")
			}
		}
		if topic == pythonTopic {
			out.WriteString(render.Wrap("  "+strings.Join(names, ", ")+", len, min, max, sorted and more; the modules math, json and time; the list argv", style.Width, "  ") + "\n")
		}
	}
	return out.String() + "\nhelp(anneal) explains one builtin. In the REPL, %help lists the commands."
}

func signatureOf(fn *starlark.Function) string {
	var params []string
	named := engine.NamedParameters(fn)
	for i := range named {
		name, _ := fn.Param(i)
		if value := fn.ParamDefault(i); value != nil {
			name += "=" + value.String()
		}
		params = append(params, name)
	}
	if star := "*"; fn.HasVarargs() || fn.NumKwonlyParams() > 0 {
		if fn.HasVarargs() {
			name, _ := fn.Param(named)
			star += name
		}
		params = slices.Insert(params, named-fn.NumKwonlyParams(), star)
	}
	if fn.HasKwargs() {
		name, _ := fn.Param(fn.NumParams() - 1)
		params = append(params, "**"+name)
	}
	return fn.Name() + "(" + strings.Join(params, ", ") + ")"
}

// docstringOf returns fn's docstring without the indentation of its code.
func docstringOf(fn *starlark.Function) string {
	lines := strings.Split(strings.TrimSpace(fn.Doc()), "\n")
	if lines[0] == "" {
		return "It has no docstring. It is defined at " + fn.Position().String() + "."
	}
	indent := len(fn.Doc())
	for _, line := range lines[1:] {
		if text := strings.TrimLeft(line, " \t"); text != "" {
			indent = min(indent, len(line)-len(text))
		}
	}
	for i, line := range lines[1:] {
		lines[i+1] = line[min(indent, len(line)):]
	}
	return strings.Join(lines, "\n")
}
