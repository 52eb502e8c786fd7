package plot

import (
	"bytes"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// Sizes, in pixels.
const (
	titleHeight = 50
	frameHeight = 300
	axisHeight  = 52
	rowHeight   = 22
	margin      = 28
	fontSize    = 13
	titleSize   = 16
	smallSize   = 11
	sampleWidth = 36 // of a line in the legend
)

const ink, faintInk = "#222222", "#555555"

// A style's marker is a path, relative to its point.
type style struct{ color, dashes, marker string }

const (
	circle   = "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"
	square   = "m-4-4h8v8h-8z"
	triangle = "m0-5.5l5 9h-10z"
	diamond  = "m0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z"
)

var styles = [...]style{
	{"#0072B2", "none", circle},
	{"#D55E00", "8 4", square},
	{"#009E73", "2 3", triangle},
	{"#000000", "10 3 2 3", diamond},
	{"#CC79A7", "14 4", circle},
	{"#E69F00", "4 3", square},
	{"#56B4E9", "8 3 2 3 2 3", triangle},
}

func (s Series) style() style { return styles[s.Style%len(styles)] }

type canvas struct{ bytes.Buffer }

func (c *canvas) element(format string, args ...any) {
	_, _ = fmt.Fprintf(c, format+"\n", args...) // a bytes.Buffer does not fail
}

// text writes s, which stays text whatever it holds.
func (c *canvas) text(x, y float64, attributes, s string) {
	c.element(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, escape(s))
}

func escape(s string) string { return html.EscapeString(report.Plain(s)) }

// textWidth estimates the width of s in a wide sans-serif font.
func textWidth(s string, size float64) float64 {
	return 0.58 * size * float64(utf8.RuneCountInString(s))
}

// shorten cuts s to about the given width.
func shorten(s string, size, width float64) string {
	if textWidth(s, size) <= width {
		return s
	}
	return string([]rune(s)[:int(width/textWidth("x", size))-1]) + "…"
}

// SVG draws the figure.
func (f Figure) SVG() []byte {
	width := max(720, 480*float64(len(f.Panels)))
	var body canvas
	body.text(width/2, 30, fmt.Sprintf(`text-anchor="middle" font-size="%d"`, titleSize),
		shorten(f.Title, titleSize, width-margin))
	share := width / float64(len(f.Panels))
	for i, p := range f.Panels {
		body.panel(p, float64(i)*share, float64(i+1)*share)
	}
	y := body.legend(f.legendEntries(), width, titleHeight+frameHeight+axisHeight)
	if f.Note != "" {
		y += rowHeight
		body.text(width/2, y, fmt.Sprintf(`text-anchor="middle" font-size="%d" fill="%s"`, smallSize, faintInk),
			shorten(f.Note, smallSize, width))
	}

	var c canvas
	c.element(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="%d" fill="%s">`, width, y+rowHeight, fontSize, ink)
	c.element(`<title>%s</title>`, escape(f.Title))
	c.element(`<rect width="100%%" height="100%%" rx="6" fill="#ffffff"/>`)
	c.element(`%s</svg>`, body.Bytes())
	return c.Bytes()
}

func (f Figure) legendEntries() []Series {
	var entries []Series
	for _, p := range f.Panels {
		for _, s := range p.Series {
			listed := slices.ContainsFunc(entries, func(e Series) bool { return e.Name == s.Name })
			if s.Name != "" && !listed && slices.ContainsFunc(s.Points, p.shows) {
				entries = append(entries, s)
			}
		}
	}
	return entries
}

// legend lays the entries out in centred rows below y, and returns the last row's baseline.
func (c *canvas) legend(entries []Series, width, y float64) float64 {
	entryWidth := func(s Series) float64 { return sampleWidth + 26 + textWidth(s.Name, fontSize) }
	for len(entries) > 0 {
		count, used := 1, entryWidth(entries[0])
		for ; count < len(entries) && used+entryWidth(entries[count]) < width-2*margin; count++ {
			used += entryWidth(entries[count])
		}
		y += rowHeight
		x := (width - used) / 2
		for _, s := range entries[:count] {
			c.sample(s, x, y-4)
			c.text(x+sampleWidth+6, y, `text-anchor="start"`, s.Name)
			x += entryWidth(s)
		}
		entries = entries[count:]
	}
	return y
}

// sample shows, rightwards from (x, y), how s is drawn.
func (c *canvas) sample(s Series, x, y float64) {
	if s.Shape&Shade != 0 {
		c.shade(s, fmt.Sprintf("M%.1f %.1fh%dv14h-%[3]dz", x, y-7, sampleWidth))
	}
	if s.Shape&Line != 0 {
		c.line(s, fmt.Sprintf("M%.1f %.1fh%d", x, y, sampleWidth))
	}
	if s.Shape&Markers != 0 {
		c.marker(s, x+sampleWidth/2, y)
	}
}

func (c *canvas) shade(s Series, path string) {
	c.element(`<path d="%s" fill="%s" fill-opacity="0.1"/>`, path, s.style().color)
}

func (c *canvas) line(s Series, path string) {
	c.element(`<path d="%s" fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s" stroke-linejoin="round"/>`,
		strings.TrimSpace(path), s.style().color, s.style().dashes)
}

func (c *canvas) marker(s Series, x, y float64) {
	fill := s.style().color
	if s.Shape&Hollow != 0 {
		fill = "#ffffff"
	}
	c.element(`<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5"/>`, x, y, s.style().marker, fill, s.style().color)
}
