// Package plot draws line charts as self-contained SVG.
//
// A figure brings its own white background, so it reads the same on a dark page. Its colours are Okabe and
// Ito's, and each style also has its own dashes and marker, so no reader depends on colour alone.
package plot

import "slices"

// A Figure is one or more panels, in rows, above a shared legend.
type Figure struct {
	Title  string
	Panels []Panel
	Note   string // a line of small print under the legend

	Columns int // panels to a row; 0 puts them all in one
}

// A Panel is a pair of axes and what is drawn on them.
type Panel struct {
	X, Y   Axis
	Series []Series
}

// An Axis runs between round numbers that enclose the data.
type Axis struct {
	Label    string
	Log      bool // points at or below zero are left out
	FromZero bool // a linear axis includes zero
}

// A Series is a run of points. One that is not finite breaks the line and is not drawn.
type Series struct {
	Name   string // the legend lists each name once, and no empty one
	Style  int    // picks the colour, dashes and marker; styles repeat after seven
	Shape  Shape
	Points []Point
}

// A Shape says how a series is drawn. Shapes combine with |.
type Shape int

// The shapes of a series.
const (
	Line        Shape = 1 << iota // the points are joined
	Markers                       // each point has a marker
	Hollow                        // markers are outlines
	Shade                         // the region above and to the right of the points is tinted
	LabelsBelow                   // labels stand below their points, not above, where there is a choice
	Fill                          // the points are the corners of a tinted region
	Thin                          // a line has half its width
)

// A Point is a place in a panel.
type Point struct {
	X, Y  float64
	Label string // written beside the point, where there is room
}

// Band returns the tinted region between two curves, which have a value for each of xs.
func Band(style int, xs, lows, highs []float64) Series {
	band := Series{Style: style, Shape: Fill}
	for i, x := range xs {
		band.Add(x, highs[i])
	}
	for i, x := range slices.Backward(xs) {
		band.Add(x, lows[i])
	}
	return band
}

// Add appends a point with no label.
func (s *Series) Add(x, y float64) {
	s.Points = append(s.Points, Point{X: x, Y: y})
}
