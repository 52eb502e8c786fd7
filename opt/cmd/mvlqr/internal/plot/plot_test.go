package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func Example() {
	squares := Series{Name: "squares", Shape: Line | Markers}
	for x := range 5 {
		squares.Add(float64(x), float64(x*x))
	}
	svg := Figure{Title: "A parabola", Panels: []Panel{{Axis{Label: "x"}, Axis{Label: "x²"}, []Series{squares}}}}.SVG()
	fmt.Println(strings.Split(string(svg), "\n")[1])
	// Output: <title>A parabola</title>
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		lo, hi float64
		want   string
	}{
		{Axis{}, 143.1, 261.5, "140 160 180 200 220 240 260 280"},
		{Axis{}, 0.1, 0.7, "0.1 0.2 0.3 0.4 0.5 0.6 0.7"},
		{Axis{}, -0.3, 2.2, "-0.5 0 0.5 1 1.5 2 2.5"},
		{Axis{FromZero: true}, 9, 10, "0 2 4 6 8 10"},
		{Axis{}, 5, 5, "4.4 4.6 4.8 5 5.2 5.4 5.6"},
		{Axis{}, 0, 0, "0 0.2 0.4 0.6 0.8 1"},
		{Axis{Log: true}, 0.002, 50, "0.001 0.01 0.1 1 10 100"},
		{Axis{Log: true}, 3, 8, "1 2 5 10"},
		{Axis{Log: true}, 2e-18, 1, "1e-18 1e-15 1e-12 1e-09 1e-06 0.001 1"},
	} {
		var labels []string
		for _, tick := range newScale(c.axis, []float64{c.lo, c.hi}).ticks {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%+v from %g to %g: ticks %s, want %s", c.axis, c.lo, c.hi, got, c.want)
		}
	}
}

func TestEveryValueLiesOnItsAxis(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 4000 {
		axis := Axis{Log: i%2 == 0}
		lo := r.NormFloat64() * math.Pow(10, 600*r.Float64()-300)
		hi := lo + math.Abs(lo)*math.Pow(10, 40*r.Float64()-20)
		if !axis.shows(lo) || !axis.shows(hi) {
			continue
		}
		s := newScale(axis, []float64{lo, hi})
		s.to = 100
		if !(s.pixel(lo) > -0.01 && s.pixel(hi) < 100.01) || len(s.ticks) < 2 || len(s.ticks) > maxIntervals+2 {
			t.Fatalf("%+v from %g to %g: pixels %g to %g, ticks %v", axis, lo, hi, s.pixel(lo), s.pixel(hi), s.ticks)
		}
	}
}

// texts parses an SVG, and returns what its text elements say.
func texts(t *testing.T, svg []byte) []string {
	t.Helper()
	var found []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			found = append(found, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "rect", "path", "text"}, token.Name.Local) {
				t.Errorf("unexpected element %s", token.Name.Local)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `</text><b a="1">&%s`
	series := Series{Name: name, Shape: Markers, Points: []Point{{1, 1, name}, {2, 2, "\x00\xff\uffff"}}}
	svg := Figure{Title: name, Panels: []Panel{{Axis{Label: name}, Axis{Label: name}, []Series{series}}}, Note: name}.SVG()
	if got := strings.Count(strings.Join(texts(t, svg), "\n"), name); got != 7 {
		t.Errorf("the name is shown %d times, want 7:\n%s", got, svg)
	}
}

func TestPointsThatCannotBeShownBreakTheLine(t *testing.T) {
	series := Series{Shape: Line, Points: []Point{{X: 1, Y: 1}, {X: 2, Y: 2}, {X: 3, Y: math.NaN()}, {X: 4}, {X: 5, Y: 9}}}
	f := Panel{Y: Axis{Log: true}, Series: []Series{series}}.place(box{0, 0, 700, 300})
	if path := f.path(series.Points); strings.Count(path, "M") != 2 || strings.Count(path, "L") != 1 {
		t.Errorf("path %s, want a segment and a lone point", path)
	}
}

func TestLongCurveKeepsOnlyItsCorners(t *testing.T) {
	var spike Series
	for x := range 1001 {
		spike.Add(float64(x), max(0, 1-math.Abs(float64(x-500))))
	}
	f := frame{x: newScale(Axis{}, []float64{0, 1000}), y: newScale(Axis{}, []float64{0, 1})}
	f.x.to, f.y.to = 1000, 100
	if got, want := f.path(spike.Points), "M0.0 0.0L499.0 0.0L500.0 100.0L501.0 0.0L1000.0 0.0"; got != want {
		t.Errorf("path %s, want %s", got, want)
	}
}

func TestEmptySeriesIsNeitherDrawnNorListed(t *testing.T) {
	series := Series{Name: "nothing", Shape: Line | Shade, Points: []Point{{X: math.Inf(1)}}}
	svg := Figure{Panels: []Panel{{Series: []Series{series}}}}.SVG()
	if slices.Contains(texts(t, svg), "nothing") || bytes.Contains(svg, []byte("NaN")) {
		t.Errorf("got %s", svg)
	}
}

func TestLabelsDoNotPileUp(t *testing.T) {
	series := Series{Shape: Markers, Points: []Point{{0, 0, ""}, {5, 5, "a"}, {5, 5, "c"}, {10, 10, ""}}}
	below := Series{Shape: LabelsBelow, Points: []Point{{5, 5, "b"}}}
	labels := Panel{Series: []Series{series, below}}.place(box{0, 0, 700, 300}).placeLabels()
	if len(labels) != 2 || labels[0].text != "a" || labels[1].text != "b" || labels[0].bottom >= labels[1].top {
		t.Errorf("labels %v, want a above the point, b below it, and no c", labels)
	}
}

// The points crowd towards the end of a falling curve, as a frontier's do.
func TestEachLabelIsNearestToItsOwnPoint(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		series := Series{Shape: Line | Markers}
		for i, x := 0, 0.0; i < 12; i++ {
			x += r.Float64() * math.Pow(0.7, float64(i))
			series.Points = append(series.Points, Point{x, 1 / (0.2 + x), fmt.Sprint("α = ", i)})
		}
		f := Panel{Series: []Series{series}}.place(box{0, 0, 700, 300})
		labels := f.placeLabels()
		if len(labels) < 3 {
			t.Errorf("only the labels %v", labels)
		}
		for i, l := range labels {
			own := f.spot(series.Points[slices.IndexFunc(series.Points, func(p Point) bool { return p.Label == l.text })])
			x, y := (l.left+l.right)/2, (l.top+l.bottom)/2
			middle := box{x, y, x, y}
			for _, p := range series.Points {
				if other := f.spot(p); l.gap(other) < 5 || middle.gap(other) < middle.gap(own) && own.gap(other) > samePlace {
					t.Errorf("%q is on or nearest to the point of %q", l.text, p.Label)
				}
			}
			if slices.ContainsFunc(labels[:i], func(m label) bool { return m.gap(l.box) == 0 }) {
				t.Errorf("%q is on another label", l.text)
			}
		}
	}
}

func TestStackedPanelsAndBands(t *testing.T) {
	band := Band(0, []float64{0, 1}, []float64{-1, -2}, []float64{1, 2})
	if want := []Point{{X: 0, Y: 1}, {X: 1, Y: 2}, {X: 1, Y: -2}, {X: 0, Y: -1}}; !slices.Equal(band.Points, want) {
		t.Errorf("corners %v, want %v", band.Points, want)
	}
	panel := Panel{Series: []Series{band}}
	svg := string(Figure{Panels: []Panel{panel, panel, panel}, Columns: 1}.SVG())
	if strings.Count(svg, `z" fill="#0072B2"`) != 3 || !strings.Contains(svg, `width="720" height="704"`) {
		t.Errorf("want three bands in one column:\n%s", svg)
	}
}
