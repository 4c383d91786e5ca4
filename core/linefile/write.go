package linefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/plant"
	"github.com/starline-lab/starline/core/tablefile"
)

// Encode returns the content of a file with the given name, which ends in .xlsx, .md or .csv, that holds the line, its warnings and
// what is assumed. It is a simple sheet if that can hold the line, and else a plant's tables. Either has been read back as the same line.
// Unless previous is nil, the file also shows those buffers.
func (f *File) Encode(ctx context.Context, name string, previous []int) (content []byte, err error) {
	writing := plant.Writing{Line: f.Line, Previous: previous, Warnings: f.Warnings, AssumedCV: f.AssumedCV, AssumedRepairs: f.AssumedRepairs}
	try := func(layout plant.Layout) (_ []byte, isQuiet bool, err error) {
		var out bytes.Buffer
		if err := tablefile.Write(&out, filepath.Ext(name), writing.Tables(layout)...); err != nil {
			return nil, false, err
		}
		again, err := Parse(ctx, out.Bytes(), "")
		if err != nil {
			return nil, false, fmt.Errorf("it could not be read again: %w", err)
		} else if !isSame(again.Line.Spec(), f.Line.Spec()) {
			return nil, false, errors.New("it would not be read again as the same line")
		}
		return out.Bytes(), len(again.Warnings) == 0, nil
	}
	var simple []byte
	if f.Line.IsTree() && !f.Line.NamesBuffers() && f.Line.Crews() == nil && f.Line.Pallets() == 0 {
		var isQuiet bool
		if simple, isQuiet, _ = try(plant.Simple); simple != nil && (isQuiet || len(f.Warnings) > 0) {
			return simple, nil
		}
	}
	layout := plant.Tables
	if strings.EqualFold(filepath.Ext(name), ".csv") {
		layout = plant.OneTable
	}
	if content, _, err = try(layout); err != nil && simple != nil {
		return simple, ctx.Err()
	}
	return content, err
}

func isSame(a, b core.Spec) bool {
	return slices.Equal(a.Stations, b.Stations) && slices.Equal(a.Crews, b.Crews) && reflect.DeepEqual(a.Mix, b.Mix) && a.Pallets == b.Pallets && a.TimeUnit == b.TimeUnit &&
		slices.Equal(a.Buffers, b.Buffers) && slices.Equal(a.MinBuffers, b.MinBuffers) && slices.Equal(a.MaxBuffers, b.MaxBuffers) && slices.Equal(a.Transit, b.Transit) && slices.Equal(a.SlotCosts, b.SlotCosts)
}
