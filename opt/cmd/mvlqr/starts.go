package main

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// tieTolerance is how near to the largest objective, relatively, a vertex also counts as the worst. An optimum
// usually lies on such a tie.
const tieTolerance = 1e-6

// A vertex is a row of x0_set, with a gain's figures from there.
type vertex struct {
	X0        []float64 `json:"x0"`
	Mean      float64   `json:"mean"`
	Variance  float64   `json:"variance"`
	Objective float64   `json:"objective"`
	Worst     bool      `json:"worst"`

	row int // from 1
}

type vertices []vertex

// vertices returns nil if the problem has no x0_set.
func (j *job) vertices(k *mat.Dense, alpha float64) (vertices, error) {
	if j.X0Set == nil {
		return nil, nil
	}
	evaluator, err := dlqr.NewEvaluator(j.problem)
	if err != nil {
		return nil, err
	}
	worst, err := evaluator.Evaluate(k, dlqr.Objective{Alpha: alpha})
	if err != nil {
		return nil, err
	}
	all := make(vertices, j.X0Set.Rows)
	for i := range all {
		e := evaluator.AtVertex(i)
		all[i] = vertex{j.X0Set.Row(i), e.Mean, e.Variance, e.Objective, e.Objective >= worst.Objective*(1-tieTolerance), i + 1}
	}
	return all, nil
}

// addTo lists the worst of the vertices.
func (all vertices) addTo(text *report.Text) {
	const mostRows = 12
	if all == nil {
		return
	}
	sorted := slices.SortedStableFunc(slices.Values(all), func(a, b vertex) int { return cmp.Compare(b.Objective, a.Objective) })
	table := report.Table{{"row", "mean", "variance", "objective"}}
	for _, v := range sorted[:min(len(sorted), mostRows)] {
		row := append([]string{strconv.Itoa(v.row)}, report.Numbers(v.Mean, v.Variance, v.Objective)...)
		if v.Worst {
			row = append(row, "worst")
		}
		table.Add(row...)
	}
	text.Table("Starts in x0_set, the worst first", table)
}
