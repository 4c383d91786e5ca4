package advisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/values"
)

func (o Options) isScript() bool { return strings.EqualFold(filepath.Ext(o.Path), ".star") }

// read returns the line of a spreadsheet, or the plant and the options of a script. What a script prints goes to messages.
func (o Options) read(ctx context.Context, messages io.Writer) (*linefile.File, error) {
	reading := o.fileOptions()
	if !o.isScript() {
		return reading.Read(ctx, o.Path)
	}
	if reading.Sheet != "" || len(reading.Columns)+len(reading.Where) > 0 || reading.CV != nil || o.Annotate != "" {
		return nil, fmt.Errorf("%s is a script; --sheet, --column, --where, --cv and --annotate are for spreadsheets", o.Path)
	}
	engine := starlib.New(starlib.Options{Stdout: messages, Stderr: messages})
	var exit *starlib.Exit
	if err := engine.RunFile(ctx, o.Path); err != nil && (!errors.As(err, &exit) || exit.Status != 0) {
		return nil, err
	}
	switch plant := engine.Get("plant").(type) {
	case values.Line:
		file := &linefile.File{Line: plant.Line}
		if options := engine.Get("options"); options != nil {
			var err error
			// A script may have used the name for something else.
			if file.Options, err = property.OptionsFor(plant.Line)(options); err != nil && (o.Spend != nil || strings.HasPrefix(options.String(), "[option(")) {
				return nil, fmt.Errorf("%s: options: %w", o.Path, err)
			} else if err != nil || len(file.Options) == 0 {
				file.Options = nil
			}
		}
		return file, nil
	case nil:
		return nil, fmt.Errorf("%s has no variable plant; end it with a line such as: plant = line([...])", o.Path)
	default:
		return nil, fmt.Errorf("%s: plant is of type %s, want a line", o.Path, plant.Type())
	}
}
