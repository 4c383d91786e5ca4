package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
)

// Listed returns the stations to list, with -1 for a gap: on a long line, the
// ends and the bottleneck.
func Listed(line *core.Line) (stations []int) {
	bottleneck := line.Bottleneck()
	for i := range line.Len() {
		if line.Len() <= maxStations || !line.IsTree() && line.Len() <= 2*maxStations || i < 3 || i >= line.Len()-3 || i >= bottleneck-1 && i <= bottleneck+1 {
			stations = append(stations, i)
		} else if stations[len(stations)-1] >= 0 {
			stations = append(stations, -1)
		}
	}
	return stations
}

// ListedBuffers is Listed for a network's buffers.
func ListedBuffers(line *core.Line) (buffers []int) {
	const most, atEnds = 2 * maxStations, 6
	for b := range line.NumBuffers() {
		if line.NumBuffers() <= most || b < atEnds || b >= line.NumBuffers()-atEnds {
			buffers = append(buffers, b)
		} else if b == atEnds {
			buffers = append(buffers, -1)
		}
	}
	return buffers
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// shares lists the stations and the buffers: in a tree, each after its station.
func (s Style) shares(e *core.Evaluation) []string {
	header, columns := []string{"station", "busy", "blocked", "starved"}, [][]float64{e.Busy, e.Blocked, e.Starved}
	for n, shares := range [][]float64{e.Down, e.Waiting, e.Resting} {
		if slices.ContainsFunc(shares, func(share float64) bool { return share > 0 }) {
			header, columns = append(header, []string{"down", "waiting", "resting"}[n]), append(columns, shares)
		}
	}
	station := func(i int) []string {
		row := []string{StationName(e.Line, i)}
		for _, shares := range columns {
			row = append(row, percent(shares[i]))
		}
		return row
	}
	if e.Line.IsTree() {
		return slices.Concat(s.withLevels(e, header, Listed(e.Line), station), s.people(e))
	}
	names := e.Line.BufferNames()
	buffers := s.withLevels(e, []string{"buffer"}, ListedBuffers(e.Line), func(b int) []string { return []string{Printable(names[b])} })
	return slices.Concat(s.Lines(gridOf(header, Listed(e.Line), station)), buffers, s.people(e))
}

// gridOf has a row for each index, and a gap for -1.
func gridOf(header []string, indexes []int, row func(int) []string) Grid {
	grid := Grid{Header: header, Left: append([]bool{true}, make([]bool, len(header))...), Rows: make([][]string, len(indexes))}
	for n, i := range indexes {
		if i >= 0 {
			grid.Rows[n] = row(i)
		}
	}
	return grid
}

// withLevels adds the level, the slots and a bar of the buffer that has each row's index.
func (s Style) withLevels(e *core.Evaluation, header []string, indexes []int, row func(int) []string) []string {
	if len(e.Buffers) == 0 {
		return nil
	}
	lines := s.Lines(gridOf(append(header, "level", "slots"), indexes, func(i int) []string {
		if i < len(e.Buffers) {
			return append(row(i), fmt.Sprintf("%.2f", e.Levels[i]), strconv.Itoa(e.Buffers[i]))
		}
		return append(row(i), "", "")
	}))
	most, room := slices.Max(e.Buffers), min(s.Width-Width(lines[1])-1, 30)
	for n, i := range indexes {
		if i >= 0 && i < len(e.Buffers) && e.Buffers[i] > 0 && room > 0 {
			lines[n+1] += " " + s.Bar(e.Buffers[i], most, room)
		}
	}
	return lines
}

func (s Style) people(e *core.Evaluation) (lines []string) {
	var crews, products []string
	for c, busy := range e.Crews {
		crews = append(crews, Printable(e.Line.Crews()[c].Name)+" "+percent(busy)+" busy")
	}
	for n, throughput := range e.Products {
		products = append(products, Printable(e.Line.Mix().Products[n].Name)+" "+percent(throughput/e.Throughput))
	}
	for n, items := range [][]string{crews, products} {
		if items != nil {
			lines = append(lines, Wrap([]string{"crews      ", "products   "}[n]+strings.Join(items, ", "), s.Width, "           "))
		}
	}
	return lines
}
