package table

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"strconv"
	"strings"
	"time"

	startime "go.starlark.net/lib/time"
	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/tablefile"
	"github.com/starline-lab/starline/core/textfile"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

// Read returns the table in a file.
func Read(ctx context.Context, path string, options tablefile.Options) (_ *Table, warnings []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	var stored tablefile.Table
	data, err := textfile.ReadAll(file, tablefile.MaxSize)
	if err == nil {
		stored, warnings, err = options.Read(ctx, data)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	t := New()
	for _, title := range stored.Rows[0] {
		t.column(title.Text)
	}
	t.Grow(len(stored.Rows))
	for _, cells := range stored.Rows[1:] {
		row := make([]starlark.Value, len(cells))
		for i, cell := range cells {
			row[i] = valueOf(cell)
		}
		t.rows = append(t.rows, row)
	}
	return t, warnings, nil
}

func valueOf(cell tablefile.Cell) starlark.Value {
	switch cell.Kind {
	case tablefile.Number:
		if n, err := strconv.ParseInt(cell.Text, 10, 64); err == nil {
			return starlark.MakeInt64(n)
		} else if errors.Is(err, strconv.ErrRange) && !strings.ContainsAny(cell.Text, ".eE") {
			huge, _ := new(big.Int).SetString(cell.Text, 10)
			return starlark.MakeBigInt(huge)
		}
		x, _ := strconv.ParseFloat(cell.Text, 64) // out of range means infinite
		return starlark.Float(x)
	case tablefile.Truth:
		return starlark.Bool(cell.Text == "True")
	case tablefile.Time:
		if at, err := time.Parse(time.RFC3339Nano, cell.Text); err == nil {
			return startime.Time(at)
		}
	case tablefile.Duration:
		if length, err := time.ParseDuration(cell.Text + "s"); err == nil {
			return startime.Duration(length)
		}
	case tablefile.JSON:
		if value, err := plain.FromJSON([]byte(cell.Text)); err == nil {
			value.Freeze()
			return value
		}
	}
	if cell.Text == "" {
		return starlark.None
	}
	return starlark.String(cell.Text)
}
