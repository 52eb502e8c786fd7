package plot

import (
	"bytes"
	"fmt"
	"html"
	"strings"
	"unicode/utf8"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// Sizes, in pixels.
const (
	titleHeight = 50
	frameHeight = 300
	stackHeight = 150 // of a frame, where there are several rows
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

// A box is a rectangle of pixels.
type box struct{ left, top, right, bottom float64 }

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

// sample shows, rightwards from (x, y), how s is drawn.
func (c *canvas) sample(s Series, x, y float64) {
	if s.Shape&(Shade|Fill) != 0 {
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
	c.element(`<path d="%s" fill="%s" fill-opacity="0.12"/>`, path, s.style().color)
}

func (c *canvas) line(s Series, path string) {
	width := 2
	if s.Shape&Thin != 0 {
		width = 1
	}
	c.element(`<path d="%s" fill="none" stroke="%s" stroke-width="%d" stroke-dasharray="%s" stroke-linejoin="round"/>`,
		strings.TrimSpace(path), s.style().color, width, s.style().dashes)
}

func (c *canvas) marker(s Series, x, y float64) {
	fill := s.style().color
	if s.Shape&Hollow != 0 {
		fill = "#ffffff"
	}
	c.element(`<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5"/>`, x, y, s.style().marker, fill, s.style().color)
}
