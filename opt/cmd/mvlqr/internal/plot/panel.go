package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A frame is a panel placed on the canvas.
type frame struct {
	Panel
	x, y scale
}

func (p Panel) shows(point Point) bool { return p.X.shows(point.X) && p.Y.shows(point.Y) }

// place fits the panel, with its tick labels, into a cell of the figure. The labels of the x axis stand below it.
func (p Panel) place(cell box) frame {
	var xs, ys []float64
	for _, s := range p.Series {
		for _, point := range s.Points {
			if p.shows(point) {
				xs, ys = append(xs, point.X), append(ys, point.Y)
			}
		}
	}
	f := frame{p, newScale(p.X, xs), newScale(p.Y, ys)}
	f.x.from, f.x.to = cell.left+48+f.y.widestLabel(), cell.right-max(margin, f.x.widestLabel()/2+4)
	f.y.from, f.y.to = cell.bottom, cell.top
	return f
}

func (s scale) widestLabel() (width float64) {
	for _, t := range s.ticks {
		width = max(width, textWidth(t.label, fontSize))
	}
	return width
}

func (c *canvas) panel(f frame, left float64) {
	c.axes(f, left)
	for _, s := range f.Series {
		c.series(f, s)
	}
}

func (c *canvas) axes(f frame, left float64) {
	const grid = `<path d="M%.1f %.1f%s%.1f" stroke="#e2e2e2"/>`
	free := left // long labels would collide, so each waits for room
	for _, t := range f.x.ticks {
		x, half := f.x.pixel(t.value), textWidth(t.label, fontSize)/2
		c.element(grid, x, f.y.from, "V", f.y.to)
		if x-half >= free {
			c.text(x, f.y.from+19, `text-anchor="middle"`, t.label)
			free = x + half + 4
		}
	}
	for _, t := range f.y.ticks {
		y := f.y.pixel(t.value)
		c.element(grid, f.x.from, y, "H", f.x.to)
		c.text(f.x.from-8, y+4, `text-anchor="end"`, t.label)
	}
	c.element(`<path d="M%.1f %.1fV%.1fH%.1f" fill="none" stroke="%s"/>`, f.x.from, f.y.to, f.y.from, f.x.to, faintInk)
	c.text((f.x.from+f.x.to)/2, f.y.from+42, `text-anchor="middle"`, f.X.Label)
	c.text(-(f.y.from+f.y.to)/2, left+26, `text-anchor="middle" transform="rotate(-90)"`, shorten(f.Y.Label, fontSize, f.y.from-f.y.to+axisHeight))
}

func (c *canvas) series(f frame, s Series) {
	shown := slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !f.shows(p) })
	if len(shown) == 0 {
		return
	}
	if s.Shape&Shade != 0 {
		c.shade(s, fmt.Sprintf("%sH%.1fV%.1fH%.1fz", f.path(shown), f.x.to, f.y.to, f.x.pixel(shown[0].X)))
	}
	if s.Shape&Fill != 0 {
		c.shade(s, f.path(shown)+"z")
	}
	if s.Shape&Line != 0 {
		c.line(s, f.path(s.Points))
	}
	if s.Shape&Markers != 0 {
		for _, p := range shown {
			c.marker(s, f.x.pixel(p.X), f.y.pixel(p.Y))
		}
	}
}

// spot returns a point's place, as a box of no size.
func (f frame) spot(p Point) box {
	x, y := f.x.pixel(p.X), f.y.pixel(p.Y)
	return box{x, y, x, y}
}

// path joins the points, lifting the pen at each that cannot be shown.
func (f frame) path(points []Point) string {
	var path strings.Builder
	for len(points) > 0 {
		var stroke []box
		for ; len(points) > 0 && f.shows(points[0]); points = points[1:] {
			stroke = append(stroke, f.spot(points[0]))
		}
		pen := "M"
		for _, corner := range corners(stroke) {
			path.WriteString(pen + fmt.Sprintf("%.1f %.1f", corner.left, corner.top))
			pen = "L"
		}
		points = points[min(1, len(points)):]
	}
	return path.String()
}

// corners returns those spots of a stroke that show, by Douglas and Peucker's rule: it is straight if
// no spot is far from the chord, and is otherwise split at the furthest.
func corners(stroke []box) []box {
	if len(stroke) <= 2 {
		return stroke
	}
	first, last := stroke[0], stroke[len(stroke)-1]
	furthest, most := 0, 0.15 // pixels
	for i, spot := range stroke {
		if off := offChord(spot, first, last); off > most {
			furthest, most = i, off
		}
	}
	if furthest == 0 {
		return []box{first, last}
	}
	return slices.Concat(corners(stroke[:furthest+1]), corners(stroke[furthest:])[1:])
}

// offChord returns the distance of a spot from the segment between two others.
func offChord(spot, from, to box) float64 {
	x, y, dx, dy := spot.left-from.left, spot.top-from.top, to.left-from.left, to.top-from.top
	along := 0.0
	if length := dx*dx + dy*dy; length > 0 {
		along = min(max((x*dx+y*dy)/length, 0), 1)
	}
	return math.Hypot(x-along*dx, y-along*dy)
}
