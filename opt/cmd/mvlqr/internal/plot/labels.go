package plot

import (
	"fmt"
	"math"
	"slices"
)

// Distances, in pixels.
const (
	labelHeight = 11
	labelOffset = 9 // from a point to its label
	markerWidth = 10
	samePlace   = 2 // markers that are no further apart look like one
)

// A label is a point's text, with its place.
type label struct {
	box
	text, color string
}

// gap returns the distance between two boxes, which is 0 if they touch.
func (a box) gap(b box) float64 {
	return math.Hypot(max(a.left-b.right, b.left-a.right, 0), max(a.top-b.bottom, b.top-a.bottom, 0))
}

func (c *canvas) labels(f frame) {
	for _, l := range f.placeLabels() {
		c.text((l.left+l.right)/2, l.bottom-2, fmt.Sprintf(`text-anchor="middle" font-size="%d" fill="%s"`, smallSize, l.color), l.text)
	}
}

// placeLabels puts each label on the first side of its point where it cannot be taken for another's, and
// covers nothing. A label with no such side is left out, and so is a series' second label for one place.
func (f frame) placeLabels() (labels []label) {
	markers, lines := f.markers(f.Series...), f.lines()
	for _, s := range f.Series {
		var labelled []box
		for _, p := range s.Points {
			if p.Label == "" || !f.shows(p) || nearest(f.spot(p), labelled) <= samePlace {
				continue
			}
			own, others := f.spot(p), f.rivals(s, f.spot(p))
			for _, b := range sides(own, textWidth(p.Label, smallSize), s.Shape&LabelsBelow != 0) {
				crowded := nearest(b, markers) < markerWidth/2+1 || slices.ContainsFunc(labels, func(l label) bool { return l.gap(b) < 4 })
				if f.holds(b) && !crowded && nearest(b, lines) > 2 && belongs(b, own, others) {
					labels, labelled = append(labels, label{b, p.Label, s.style().color}), append(labelled, own)
					break
				}
			}
		}
	}
	return labels
}

// holds reports whether a label is clear of the axes and within the margins.
func (f frame) holds(b box) bool {
	return b.left > f.x.from && b.right < f.x.to+margin && b.bottom < f.y.from && b.top > f.y.to-labelHeight
}

// belongs reports whether a label is plainly nearer to its own point than to the others, at its edge and at its middle.
func belongs(b, own box, others []box) bool {
	x, y := (b.left+b.right)/2, (b.top+b.bottom)/2
	middle := box{x, y, x, y}
	return nearest(b, others) > labelOffset+3 && nearest(middle, others) > middle.gap(own)+6
}

func nearest(b box, others []box) float64 {
	least := math.Inf(1)
	for _, other := range others {
		least = min(least, b.gap(other))
	}
	return least
}

// sides returns the places for a label around a point. Those that are clear of a falling curve come first.
func sides(point box, width float64, below bool) []box {
	directions := [][2]float64{{1, -1}, {0, -1}, {1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {1, 1}, {-1, -1}}
	boxes := make([]box, len(directions))
	for i, d := range directions {
		if below {
			d = [2]float64{-d[0], -d[1]}
		}
		offset := labelOffset / math.Hypot(d[0], d[1])
		x, y := point.left+d[0]*(offset+width/2), point.top+d[1]*(offset+labelHeight/2.0)
		boxes[i] = box{x - width/2, y - labelHeight/2.0, x + width/2, y + labelHeight/2.0}
	}
	return boxes
}

// markers returns the places of the markers in the given series.
func (f frame) markers(series ...Series) (spots []box) {
	for _, s := range series {
		for _, p := range s.Points {
			if s.Shape&Markers != 0 && f.shows(p) {
				spots = append(spots, f.spot(p))
			}
		}
	}
	return spots
}

// rivals returns the markers that a label for a point of s could be taken for. One of another series
// that overlaps the point is none, as the label's colour tells the two apart.
func (f frame) rivals(s Series, point box) []box {
	beyond := func(reach float64, spots []box) []box {
		return slices.DeleteFunc(spots, func(m box) bool { return m.gap(point) <= reach })
	}
	return append(beyond(samePlace, f.markers(s)), beyond(markerWidth, f.markers(f.Series...))...)
}

// lines returns places along the lines that are a few pixels apart.
func (f frame) lines() (spots []box) {
	for _, s := range f.Series {
		for i, p := range s.Points {
			if s.Shape&Line != 0 && i > 0 && f.shows(p) && f.shows(s.Points[i-1]) {
				spots = appendSegment(spots, f.spot(s.Points[i-1]), f.spot(p))
			}
		}
	}
	return spots
}

func appendSegment(spots []box, from, to box) []box {
	steps := math.Ceil(from.gap(to) / 3)
	for step := 1.0; step <= steps; step++ {
		x, y := from.left+(to.left-from.left)*step/steps, from.top+(to.top-from.top)*step/steps
		spots = append(spots, box{x, y, x, y})
	}
	return spots
}
