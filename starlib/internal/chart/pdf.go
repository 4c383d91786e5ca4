package chart

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"io"
	"math"
	"math/cmplx"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas draws a figure with its text in Unicode. The canvas that gonum/plot
// has for PDF passes UTF-8 to a font in Windows-1252, and so garbles all but ASCII.
type pdfCanvas struct {
	document      *fpdf.Fpdf
	width, height vg.Length
	fonts         map[string]bool
	saved         []pen
	pen
}

// A pen is the state that Push saves.
type pen struct {
	origin, unit complex128 // a point p lies at origin + unit·p on the page
	colour       color.Color
	lineWidth    vg.Length
	dashes       []float64
	dashOffset   vg.Length
}

func newPDF(width, height vg.Length) *pdfCanvas {
	c := &pdfCanvas{width: width, height: height, fonts: map[string]bool{}, pen: pen{unit: 1}}
	c.document = fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	c.document.AddPage()
	vg.Initialize(c)
	return c
}

func (c *pdfCanvas) Size() (vg.Length, vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.lineWidth = width }
func (c *pdfCanvas) SetColor(colour color.Color)  { c.colour = cmp.Or[color.Color](colour, color.Black) }
func (c *pdfCanvas) Rotate(radians float64)       { c.unit *= cmplx.Rect(1, radians) }
func (c *pdfCanvas) Translate(by vg.Point)        { c.origin += c.unit * asComplex(by) }
func (c *pdfCanvas) Push()                        { c.saved = append(c.saved, c.pen) }
func (c *pdfCanvas) Pop()                         { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

// Scale and DrawImage are for what no chart has.
func (c *pdfCanvas) Scale(float64, float64) { c.document.SetErrorf("a figure cannot be scaled") }
func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.document.SetErrorf("a figure cannot hold an image")
}

func (c *pdfCanvas) SetLineDash(dashes []vg.Length, offset vg.Length) {
	c.dashes, c.dashOffset = nil, offset
	for _, dash := range dashes {
		c.dashes = append(c.dashes, dash.Points())
	}
}

func asComplex(p vg.Point) complex128 { return complex(p.X.Points(), p.Y.Points()) }

// place returns a point in the document's coordinates, which run down from the top.
func (c *pdfCanvas) place(p complex128) (x, y float64) {
	p = c.origin + c.unit*p
	return real(p), c.height.Points() - imag(p)
}

func (c *pdfCanvas) rgb() (r, g, b int) {
	colour := color.NRGBAModel.Convert(c.colour).(color.NRGBA)
	return int(colour.R), int(colour.G), int(colour.B)
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.lineWidth > 0 {
		c.document.SetDrawColor(c.rgb())
		c.document.SetLineWidth(c.lineWidth.Points())
		c.document.SetDashPattern(c.dashes, c.dashOffset.Points())
		c.draw(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.document.SetFillColor(c.rgb())
	c.draw(path, "F")
}

func (c *pdfCanvas) draw(path vg.Path, style string) {
	const arcSegments = 24 // the only arcs are a mark's, a few points across
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.document.MoveTo(c.place(asComplex(part.Pos)))
		case vg.LineComp:
			c.document.LineTo(c.place(asComplex(part.Pos)))
		case vg.ArcComp:
			for n := range arcSegments + 1 {
				c.document.LineTo(c.place(asComplex(part.Pos) + cmplx.Rect(part.Radius.Points(), part.Start+part.Angle*float64(n)/arcSegments)))
			}
		case vg.CloseComp:
			c.document.ClosePath()
		default:
			c.document.SetErrorf("a figure cannot hold a Bézier curve")
		}
	}
	c.document.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if name := face.Name(); !c.fonts[name] {
		var source bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &source); err != nil {
			c.document.SetError(err)
		}
		c.document.AddUTF8FontFromBytes(name, "", source.Bytes())
		c.fonts[name] = true
	}
	c.document.SetFont(face.Name(), "", face.Font.Size.Points())
	c.document.SetFillColor(c.rgb())
	c.document.SetTextColor(c.rgb())
	x, y := c.place(asComplex(at))
	c.document.TransformBegin()
	c.document.TransformRotate(cmplx.Phase(c.unit)*180/math.Pi, x, y)
	c.document.Text(x, y, text)
	c.document.TransformEnd()
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var whole bytes.Buffer
	if err := c.document.Output(&whole); err != nil {
		return 0, err
	}
	return whole.WriteTo(w)
}
