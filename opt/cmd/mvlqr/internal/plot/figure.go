package plot

import (
	"cmp"
	"fmt"
	"slices"
)

// SVG draws the figure.
func (f Figure) SVG() []byte {
	columns := max(1, min(cmp.Or(f.Columns, len(f.Panels)), len(f.Panels)))
	width := max(720, 480*float64(columns))
	var body canvas
	body.text(width/2, 30, fmt.Sprintf(`text-anchor="middle" font-size="%d"`, titleSize),
		shorten(f.Title, titleSize, width-margin))
	y := body.legend(f.legendEntries(), width, body.panels(f.Panels, columns, width))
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

// panels draws the panels in rows, and returns the bottom of the last. The frames of a column line up.
func (c *canvas) panels(panels []Panel, columns int, width float64) (bottom float64) {
	share, height := width/float64(columns), float64(frameHeight)
	if len(panels) > columns {
		height = stackHeight
	}
	frames, starts := make([]frame, len(panels)), make([]float64, columns)
	for i, p := range panels {
		left, top := float64(i%columns)*share, titleHeight+float64(i/columns)*(height+axisHeight+fontSize)
		frames[i] = p.place(box{left, top, left + share, top + height})
		starts[i%columns] = max(starts[i%columns], frames[i].x.from)
		bottom = top + height + axisHeight
	}
	for i, f := range frames {
		f.x.from = starts[i%columns]
		c.panel(f, float64(i%columns)*share)
		c.labels(f)
	}
	return bottom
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
	name := func(s Series) string { return shorten(s.Name, fontSize, width/2) }
	entryWidth := func(s Series) float64 { return sampleWidth + 26 + textWidth(name(s), fontSize) }
	for len(entries) > 0 {
		count, used := 1, entryWidth(entries[0])
		for ; count < len(entries) && used+entryWidth(entries[count]) < width-2*margin; count++ {
			used += entryWidth(entries[count])
		}
		y += rowHeight
		x := (width - used) / 2
		for _, s := range entries[:count] {
			c.sample(s, x, y-4)
			c.text(x+sampleWidth+6, y, `text-anchor="start"`, name(s))
			x += entryWidth(s)
		}
		entries = entries[count:]
	}
	return y
}
