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
	svg := Figure{name, []Panel{{Axis{Label: name}, Axis{Label: name}, []Series{series}}}, name}.SVG()
	if got := strings.Count(strings.Join(texts(t, svg), "\n"), name); got != 7 {
		t.Errorf("the name is shown %d times, want 7:\n%s", got, svg)
	}
}

func TestPointsThatCannotBeShownBreakTheLine(t *testing.T) {
	series := Series{Shape: Line, Points: []Point{{X: 1, Y: 1}, {X: 2, Y: 2}, {X: 3, Y: math.NaN()}, {X: 4}, {X: 5, Y: 9}}}
	f := Panel{Y: Axis{Log: true}, Series: []Series{series}}.place(0, 700)
	if path := f.path(series.Points); strings.Count(path, "M") != 2 || strings.Count(path, "L") != 1 {
		t.Errorf("path %s, want a segment and a lone point", path)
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
	got := texts(t, Figure{Panels: []Panel{{Series: []Series{series, below}}}}.SVG())
	if !slices.Contains(got, "a") || !slices.Contains(got, "b") || slices.Contains(got, "c") {
		t.Errorf("texts %q, want a and b on either side of the point, and no c", got)
	}
}
