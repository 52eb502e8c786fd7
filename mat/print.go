package mat

import "strconv"

// String returns a's rows, one to a line and with the columns aligned, which is how
// package fmt prints a matrix. Each entry has the fewest digits that identify it. For
// fewer, print [Dense.ToRows] with a verb such as %.3g.
func (a Dense) String() string {
	if a.empty() {
		return "[]"
	}
	entry := func(i, j int) string { return strconv.FormatFloat(a.At(i, j), 'g', -1, 64) }
	widths := make([]int, a.Cols)
	for i := range a.Rows {
		for j := range widths {
			widths[j] = max(widths[j], len(entry(i, j))+2*min(j, 1))
		}
	}
	var text []byte
	for i := range a.Rows {
		text = append(text, '[')
		for j, width := range widths {
			digits := entry(i, j)
			for range width - len(digits) {
				text = append(text, ' ')
			}
			text = append(text, digits...)
		}
		text = append(text, "]\n"...)
	}
	return string(text[:len(text)-1])
}
