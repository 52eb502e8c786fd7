package compute

import (
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// tieTolerance is how near to the largest objective, relatively, a vertex also counts as the worst. An optimum
// usually lies on such a tie.
const tieTolerance = 1e-6

// vertices returns the gain's figures from each row of x0_set, or nil if there is none.
func (s *study) vertices() (all []result.Vertex) {
	if s.Subject().Vertices == 0 {
		return nil
	}
	worst := s.evaluator.AtVertex(s.figures.Vertex).Objective
	for i := range s.Subject().Vertices {
		e := s.evaluator.AtVertex(i)
		all = append(all, result.Vertex{
			X0: s.X0Set.Row(i), Mean: e.Mean, Variance: e.Variance, Objective: e.Objective,
			Worst: e.Objective >= worst-tieTolerance*math.Abs(worst), Row: i + 1,
		})
	}
	return all
}
