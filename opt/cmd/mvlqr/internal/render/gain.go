package render

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// addGain adds K under a title, with the names of its rows and columns.
func addGain(text *report.Text, title string, s result.Subject, k [][]float64) {
	switch {
	case s.Delay || s.Names.Tracked != nil || s.Saved:
		title += ", for u = K times these signals"
		if s.Filter {
			title += ", with the states as estimated"
		}
	case s.Filter:
		title += ", for u = K x̂ on the filter's estimate"
	case s.Sensors > 0:
		title += ", for u = K y with y = C x"
	default:
		title += ", for u = K x"
	}
	text.LabelledMatrix(title, k, s.Names.Inputs, s.Names.Columns)
}

// addFilterGain adds the Kalman gain L, if there is one. Its rows are the first of K's columns.
func addFilterGain(text *report.Text, s result.Subject, l [][]float64) {
	title := "Kalman gain L, for x̂ = x⁻ + L (y − C x⁻) with the prediction x⁻"
	if s.Continuous {
		title = "Kalman gain L, for dx̂/dt = A x̂ + B u + L (y − C x̂)"
	}
	if l != nil {
		text.LabelledMatrix(title, l, s.Names.Columns, s.Names.Sensors)
	}
}

func polesTitle(s result.Subject) string {
	title := "Closed-loop poles"
	if s.Filter {
		title += ", with the filter's"
	}
	if s.Continuous {
		title += " (stable in the left half-plane)"
	}
	return title
}

// spectrumLines gives a line to each real eigenvalue and to each complex pair.
func spectrumLines(s result.Spectrum) (lines []string) {
	for _, z := range s {
		switch {
		case math.Abs(z[1]) <= 1e-14*math.Abs(z[0]): // rounding may have split a double one
			lines = append(lines, report.Radius(z[0]))
		case z[1] > 0:
			lines = append(lines, report.Number(z[0])+" ± "+report.Number(z[1])+"i")
		}
	}
	return lines
}

// poleTable sets the slowest poles of each loop side by side, under an optional header.
func poleTable(header []string, loops ...result.Spectrum) report.Table {
	const mostRows = 12
	var table report.Table
	for column, poles := range loops {
		lines := spectrumLines(poles)
		if len(lines) > mostRows {
			lines = append(lines[:mostRows-1], "and faster ones")
		}
		for i, line := range lines {
			if i == len(table) {
				table.Add(make([]string, len(loops))...)
			}
			table[i][column] = line
		}
	}
	if header != nil {
		return slices.Insert(table, 0, header)
	}
	return table
}

// addVertices lists the worst of the vertices, if there are any.
func addVertices(text *report.Text, all []result.Vertex) {
	const mostRows = 12
	if all == nil {
		return
	}
	sorted := slices.SortedStableFunc(slices.Values(all), func(a, b result.Vertex) int { return cmp.Compare(b.Objective, a.Objective) })
	table := report.Table{{"row", "mean", "variance", "objective"}}
	for _, v := range sorted[:min(len(sorted), mostRows)] {
		row := append([]string{strconv.Itoa(v.Row)}, report.Numbers(v.Mean, v.Variance, v.Objective)...)
		if v.Worst {
			row = append(row, "worst")
		}
		table.Add(row...)
	}
	text.Table("Starts in x0_set, the worst first", table)
}
