package chart

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/render"
)

const (
	figureWidth  = 16 * vg.Centimeter
	figureHeight = 10 * vg.Centimeter
	maxMarks     = 60 // a longer curve is a line alone
)

// palette is Okabe and Ito's, which the colour-blind can tell apart, without
// its yellow, which is faint on paper. Shapes and dashes differ too.
var (
	palette = []color.RGBA{{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255}, {204, 121, 167, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}}
	shapes  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
	dashes  = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}}
)

var formats = map[string]func() vg.CanvasWriterTo{
	".png": func() vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(200))}
	},
	".svg": func() vg.CanvasWriterTo { return vgsvg.New(figureWidth, figureHeight) },
	".pdf": func() vg.CanvasWriterTo { return newPDF(figureWidth, figureHeight) },
}

// drawing is held while a figure is made, as the library shares its fonts.
var drawing sync.Mutex

// Save writes the chart in the format of path's extension. It returns the characters that the font lacks.
func (c *Chart) Save(path string) (missing []rune, err error) {
	extension := strings.ToLower(filepath.Ext(path))
	newCanvas := formats[extension]
	if newCanvas == nil {
		return nil, fmt.Errorf("unknown file type %q in %s; use .png, .svg or .pdf", filepath.Ext(path), path)
	}
	err = atomicfile.Write(path, func(w io.Writer) error {
		drawing.Lock()
		defer drawing.Unlock()
		canvas := newCanvas()
		c, missing = c.lettered(extension != ".svg")
		c.draw(draw.New(canvas))
		_, err := canvas.WriteTo(w)
		return err
	})
	return missing, err
}

func (c *Chart) draw(page draw.Canvas) {
	p, legend := plot.New(), plot.NewLegend()
	for style, size := range map[*text.Style]vg.Length{
		&p.Title.TextStyle: 11, &p.X.Label.TextStyle: 10, &p.Y.Label.TextStyle: 10, &p.X.Tick.Label: 9, &p.Y.Tick.Label: 9, &legend.TextStyle: 9,
	} {
		style.Font = font.From(typeface, size)
	}
	p.Title.Padding = 8
	x, y := c.axes()
	most := 8
	if n := len(c.Categories); n <= 30 { // few enough to name them all
		most = max(most, n)
	}
	setAxis(&p.X, x, c.XLabel, x.ticks(most, shortened(c.Categories, categoryWidth)))
	setAxis(&p.Y, y, c.YLabel, y.ticks(8, nil))
	if ticks := p.X.Tick.Marker.Ticks(0, 0); len(ticks) > 0 {
		longest := slices.MaxFunc(ticks, func(a, b plot.Tick) int { return len(a.Label) - len(b.Label) })
		if p.X.Tick.Label.Width(longest.Label+" ")*vg.Length(len(ticks)) > 0.7*figureWidth {
			p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
		}
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, nil
	p.Add(grid)

	var legendWidth vg.Length
	for i, name := range shortened(c.seriesNames(), 32) {
		layer := layer{c, i, x, y}
		if p.Add(layer); name != "" {
			legend.Add(name, layer)
			legendWidth = max(legendWidth, legend.TextStyle.Width(name)+legend.ThumbnailWidth+14)
		}
	}
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, 6, -8, 6, -6)
	area := draw.Crop(page, 0, -legendWidth, 0, 0)
	p.Title.Text = wrap(c.Title, p.Title.TextStyle, area.Size().X)
	p.Draw(area)
	legend.Top, legend.Left, legend.Padding = true, true, 2
	legend.Draw(draw.Crop(page, area.Size().X+8, 0, 0, p.DataCanvas(area).Max.Y-page.Max.Y))
}

// wrap breaks the lines of a text that are too wide.
func wrap(title string, style text.Style, width vg.Length) string {
	lines := strings.Split(title, "\n")
	for i, line := range lines {
		if excess := style.Width(line) / width; excess > 1 {
			lines[i] = render.Wrap(line, int(0.9*float64(render.Width(line))/float64(excess)), "")
		}
	}
	return strings.Join(lines, "\n")
}

// setAxis gives the library fractions of the axis, because on its own log scale
// it leaves room for the label in the wrong place.
func setAxis(drawn *plot.Axis, a axis, label string, ticks []tick) {
	var marks plot.ConstantTicks
	for _, t := range ticks {
		marks = append(marks, plot.Tick{Value: min(a.fraction(t.value), 1), Label: t.label})
	}
	drawn.Min, drawn.Max, drawn.Tick.Marker, drawn.Padding = 0, 1, marks, 0
	drawn.Label.Text, drawn.Label.Padding = label, 4
}

// A layer draws one series, and its entry in the legend.
type layer struct {
	chart  *Chart
	series int
	x, y   axis
}

func (l layer) colour() color.Color { return palette[l.series%len(palette)] }

func (l layer) stroke() draw.LineStyle {
	return draw.LineStyle{Color: l.colour(), Width: 1.2, Dashes: dashes[l.series%len(dashes)]}
}

func (l layer) mark(c *draw.Canvas, at vg.Point) {
	if len(l.chart.Series[l.series].Points) <= maxMarks || l.chart.Categories != nil {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: l.colour(), Radius: 2.6, Shape: shapes[l.series%len(shapes)]}, at)
	}
}

func (l layer) box(c *draw.Canvas, left, right, bottom, top vg.Length) {
	c.FillPolygon(l.colour(), []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
}

func (l layer) Thumbnail(c *draw.Canvas) {
	if l.chart.Bars {
		l.box(c, c.Min.X+8, c.Max.X, c.Min.Y+1, c.Max.Y-1)
		return
	}
	if l.chart.Categories == nil {
		c.StrokeLine2(l.stroke(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	l.mark(c, c.Center())
}

func (l layer) Plot(c draw.Canvas, _ *plot.Plot) {
	toX := func(x float64) vg.Length { return c.X(l.x.fraction(x)) }
	toY := func(y float64) vg.Length { return c.Y(l.y.fraction(y)) }
	all := l.chart.Series
	var path []vg.Point
	for i, point := range all[l.series].Points {
		if l.chart.Bars {
			half, bottom := 0.4, 0.0
			if len(l.chart.Categories) > maxMarks {
				half = 0.5
			}
			for _, below := range all[:l.series] {
				bottom += below.Points[i].Y
			}
			l.box(&c, toX(point.X-half), toX(point.X+half), toY(bottom), toY(bottom+point.Y))
			continue
		}
		if l.chart.Categories != nil { // side by side
			point.X += 0.6 * ((float64(l.series)+0.5)/float64(len(all)) - 0.5)
		}
		at := vg.Point{X: toX(point.X), Y: toY(point.Y)}
		if low, high := l.chart.errorBar(point); point.Error > 0 {
			bottom, top := toY(low), toY(high)
			c.StrokeLines(draw.LineStyle{Color: l.colour(), Width: 0.7}, []vg.Point{{X: at.X, Y: bottom}, {X: at.X, Y: top}},
				[]vg.Point{{X: at.X - 2.5, Y: bottom}, {X: at.X + 2.5, Y: bottom}}, []vg.Point{{X: at.X - 2.5, Y: top}, {X: at.X + 2.5, Y: top}})
		}
		path = append(path, at)
	}
	if l.chart.Categories == nil && len(path) > 1 {
		c.StrokeLines(l.stroke(), path)
	}
	for _, at := range path {
		l.mark(&c, at)
	}
}
