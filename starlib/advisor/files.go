package advisor

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

func (o Options) outputType() string { return strings.ToLower(filepath.Ext(o.Output)) }
func (o Options) wantsPage() bool    { return o.outputType() == ".html" || o.outputType() == ".htm" }

func sameFile(a, b string) bool {
	one, errOne := os.Stat(a)
	other, errOther := os.Stat(b)
	if errOne == nil && errOther == nil {
		return os.SameFile(one, other)
	}
	a, _ = filepath.Abs(a) // without a working directory, nothing can be written anyway
	b, _ = filepath.Abs(b)
	return a == b
}

// checkOutput finds a bad file to write before any work is done.
func (o Options) checkOutput() error {
	switch {
	case o.Output != "" && o.outputType() != ".txt" && !o.wantsPage() && table.CheckType(o.Output) != nil:
		return fmt.Errorf("unknown file type %q in %s; use .html, .csv, .xlsx, .md, .json or .txt", o.outputType(), o.Output)
	case o.Output != "" && o.Annotate != "" && sameFile(o.Output, o.Annotate):
		return fmt.Errorf("--output and --annotate both name %s; choose two names", o.Output)
	}
	for _, option := range [][2]string{{"--output", o.Output}, {"--annotate", o.Annotate}} {
		if option[1] == "" {
			continue
		} else if sameFile(o.Path, option[1]) {
			return fmt.Errorf("%s would overwrite the input %s; choose another name", option[0], o.Path)
		} else if err := atomicfile.Check(option[1]); err != nil {
			return err
		}
	}
	return nil
}

func (r *report) checkAnnotation() error {
	if r.Annotate != "" {
		if err := r.file.CheckAnnotation(r.Annotate); err != nil {
			return fmt.Errorf("--annotate: %s: %w", r.Path, err)
		}
	}
	return nil
}

func write(path string, content []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (r *report) save() error {
	switch {
	case r.Output == "":
		return nil
	case r.wantsPage():
		return atomicfile.Write(r.Output, r.page().Write)
	case r.outputType() == ".json":
		return write(r.Output, []byte(r.json()))
	case r.outputType() == ".txt":
		return write(r.Output, []byte(r.text(render.Plain)))
	}
	return r.table().Save(r.Output)
}

func (r *report) annotate() error {
	if r.Annotate == "" {
		return nil
	}
	var summary [][2]string
	for _, e := range r.summary() {
		summary = append(summary, [2]string{e.Label, e.Text})
	}
	content, err := r.file.Annotated(r.advice.Proposed.Buffers, summary)
	if err != nil {
		return fmt.Errorf("--annotate: %w", err)
	}
	return write(r.Annotate, content)
}
