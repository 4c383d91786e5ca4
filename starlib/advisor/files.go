package advisor

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

func (o Options) outputType() string { return strings.ToLower(filepath.Ext(o.Output)) }
func (o Options) wantsPage() bool    { return o.outputType() == ".html" || o.outputType() == ".htm" }

// checkOutput finds a bad file to write before any work is done.
func (o Options) checkOutput() error {
	switch {
	case o.Output != "" && o.outputType() != ".txt" && !o.wantsPage() && table.CheckType(o.Output) != nil:
		return fmt.Errorf("unknown file type %q in %s; use .html, .csv, .xlsx, .md, .json or .txt", o.outputType(), o.Output)
	case o.Output != "" && o.Annotate != "" && atomicfile.Same(o.Output, o.Annotate):
		return fmt.Errorf("--output and --annotate both name %s; choose two names", o.Output)
	}
	for _, option := range [][2]string{{"--output", o.Output}, {"--annotate", o.Annotate}} {
		if option[1] == "" {
			continue
		} else if atomicfile.Same(o.Path, option[1]) {
			return fmt.Errorf("%s would overwrite the input %s; choose another name", option[0], o.Path)
		} else if err := atomicfile.Check(option[1]); err != nil {
			return err
		}
	}
	return nil
}

func (o Options) wantsLine() bool {
	return slices.Contains([]string{".csv", ".xlsx", ".md"}, o.outputType())
}

// checkFiles finds, before any work is done, that the file's line cannot be written as asked.
func (r *report) checkFiles(ctx context.Context) error {
	if r.Annotate != "" {
		if err := r.file.CheckAnnotation(r.Annotate); err != nil {
			return fmt.Errorf("--annotate: %s: %w", r.Path, err)
		}
	}
	if r.wantsLine() {
		if _, err := r.file.Encode(ctx, r.Output, nil); err != nil {
			return fmt.Errorf("--output: %s: %w", r.Output, err)
		}
	}
	return nil
}

func (r *report) save(ctx context.Context) error {
	switch {
	case r.Output == "":
		return nil
	case r.wantsPage():
		return atomicfile.Write(r.Output, r.page().Write)
	case r.outputType() == ".json":
		return atomicfile.Write(r.Output, atomicfile.Bytes([]byte(r.json())))
	case r.outputType() == ".txt":
		return atomicfile.Write(r.Output, atomicfile.Bytes([]byte(r.text(render.Plain))))
	}
	proposal := *r.file
	var err error
	if proposal.Line, err = r.proposedLine().WithBuffers(r.advice.Proposed.Buffers); err != nil {
		return err
	}
	read, bought := r.file.Line.Station, proposal.Line.Station // what an option gives is no assumption
	proposal.AssumedCV = slices.DeleteFunc(slices.Clone(proposal.AssumedCV), func(i int) bool { return bought(i).CV != read(i).CV })
	proposal.AssumedRepairs = slices.DeleteFunc(slices.Clone(proposal.AssumedRepairs), func(i int) bool { return bought(i).MTTR != read(i).MTTR })
	content, err := proposal.Encode(ctx, r.Output, r.file.Line.Buffers())
	if err != nil {
		return fmt.Errorf("--output: %s: %w", r.Output, err)
	}
	return atomicfile.Write(r.Output, atomicfile.Bytes(content))
}

func (r *report) annotate() error {
	if r.Annotate == "" {
		return nil
	}
	var summary [][2]string
	for _, e := range r.summary() {
		summary = append(summary, [2]string{e.Label, e.Whole()})
	}
	content, err := r.file.Annotated(r.advice.Proposed.Buffers, summary)
	if err != nil {
		return fmt.Errorf("--annotate: %w", err)
	}
	return atomicfile.WriteCopy(r.Annotate, r.Path, atomicfile.Bytes(content))
}
