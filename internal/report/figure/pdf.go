package figure

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/nodesim/nodesim/internal/input"
)

// PDF returns one page of the figure's size, with its font embedded.
func (f *Figure) PDF() ([]byte, error) {
	width, height := f.size()
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: f.Width, Ht: f.Height}})
	epoch := time.Unix(0, 0).UTC()
	doc.SetCreationDate(epoch)
	doc.SetModificationDate(epoch)
	doc.SetCatalogSort(true)
	doc.SetTitle(basicPlane(input.Printable(f.Title)), true)
	// fpdf writes into the font's bytes as it takes its subset.
	doc.AddUTF8FontFromBytes("LiberationSans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont("LiberationSans", "", Normal)
	doc.SetLineCapStyle("butt")
	doc.SetLineJoinStyle("round")
	f.draw(&pdfCanvas{doc: doc, width: width, height: height})
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

// basicPlane replaces the characters that fpdf cannot encode.
func basicPlane(text string) string {
	return strings.Map(func(r rune) rune {
		if r > 0xffff {
			return '?'
		}
		return r
	}, text)
}

// A pdfCanvas is a vg.Canvas. It stands in for gonum's vgpdf, which garbles
// all but ASCII ("µs"), embeds the whole font, and stamps the time.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	hidden        bool // lines have no width
	buffer        []byte
}

// op writes an operator after its operands.
func (c *pdfCanvas) op(name string, operands ...vg.Length) {
	for _, x := range operands {
		c.buffer = append(strconv.AppendFloat(c.buffer, math.Round(float64(x)*1000)/1000, 'f', -1, 64), ' ')
	}
	c.buffer = append(append(c.buffer, name...), '\n')
}

// last writes an operator and hands all that is buffered to the page.
func (c *pdfCanvas) last(name string) {
	c.doc.RawWriteStr(string(c.buffer) + name)
	c.buffer = c.buffer[:0]
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) Push()                           { c.last("q") }
func (c *pdfCanvas) Pop()                            { c.last("Q") }
func (c *pdfCanvas) Translate(p vg.Point)            { c.op("cm", 1, 0, 0, 1, p.X, p.Y) }
func (c *pdfCanvas) Scale(x, y float64)              { c.op("cm", vg.Length(x), 0, 0, vg.Length(y), 0, 0) }

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.op("cm", vg.Length(cos), vg.Length(sin), vg.Length(-sin), vg.Length(cos), 0, 0)
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) {
	c.hidden = width <= 0
	c.op("w", max(width, 0))
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.op("[")
	c.op("]", pattern...)
	c.op("d", offset)
}

func (c *pdfCanvas) SetColor(paint color.Color) {
	if paint == nil {
		paint = color.Black
	}
	r, g, b, _ := paint.RGBA()
	rgb := []vg.Length{vg.Length(r) / 0xffff, vg.Length(g) / 0xffff, vg.Length(b) / 0xffff}
	c.op("rg", rgb...)
	c.op("RG", rgb...)
}

func (c *pdfCanvas) Stroke(p vg.Path) {
	if !c.hidden {
		c.path(p)
		c.last("S")
	}
}

func (c *pdfCanvas) Fill(p vg.Path) {
	c.path(p)
	c.last("f")
}

// path knows what a Path can hold: its arcs are whole circles and its curves cubic.
func (c *pdfCanvas) path(p vg.Path) {
	for _, part := range p {
		x, y := part.Pos.X, part.Pos.Y
		switch part.Type {
		case vg.MoveComp:
			c.op("m", x, y)
		case vg.LineComp:
			c.op("l", x, y)
		case vg.CurveComp:
			c.op("c", part.Control[0].X, part.Control[0].Y, part.Control[1].X, part.Control[1].Y, x, y)
		case vg.ArcComp:
			const bulge = 0.5523 // of a Bézier quarter circle
			for dx, dy, quarter := part.Radius, vg.Length(0), 0; quarter < 4; dx, dy, quarter = -dy, dx, quarter+1 {
				c.op("c", x+dx-bulge*dy, y+dy+bulge*dx, x-dy+bulge*dx, y+dx+bulge*dy, x-dy, y+dx)
			}
		case vg.CloseComp:
			c.op("h")
		}
	}
}

func (c *pdfCanvas) FillString(f font.Face, at vg.Point, text string) {
	c.last("")
	c.doc.SetFontSize(float64(f.Font.Size))
	c.doc.Text(float64(at.X), float64(c.height-at.Y), basicPlane(text))
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a figure cannot hold an image")
}
