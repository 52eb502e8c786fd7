package compute

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// tieTolerance is how near to the largest objective, relatively, a vertex also counts as the worst. An optimum
// usually lies on such a tie.
const tieTolerance = 1e-6

// vertices returns nil if the problem has no x0_set.
func vertices(j *job.Job, k *mat.Dense, alpha float64) ([]result.Vertex, error) {
	if j.X0Set == nil {
		return nil, nil
	}
	evaluator, err := dlqr.NewEvaluator(j.Problem)
	if err != nil {
		return nil, err
	}
	worst, err := evaluator.Evaluate(k, dlqr.Objective{Alpha: alpha})
	if err != nil {
		return nil, err
	}
	all := make([]result.Vertex, j.X0Set.Rows)
	for i := range all {
		e := evaluator.AtVertex(i)
		all[i] = result.Vertex{
			X0: j.X0Set.Row(i), Mean: e.Mean, Variance: e.Variance, Objective: e.Objective,
			Worst: e.Objective >= worst.Objective*(1-tieTolerance), Row: i + 1,
		}
	}
	return all, nil
}
