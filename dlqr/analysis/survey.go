package analysis

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Row is one plant under the controller that all share.
type Row struct {
	Name string // empty for the problem's own plant
	Loop *Loop  // for its poles, spread, chances and margins

	// Evaluation has the cost's figures, refined. Where there are none, as when the
	// cost is infinite, Err says why.
	Evaluation dlqr.Evaluation
	Err        error
}

// Survey returns a Row for p's own plant, and then one for each of its Plants, under the one
// controller that K stands for in p. A plant whose loop is not stable is no error.
func Survey(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) ([]Row, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	loops, err := CloseAll(p, k)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(loops))
	for i, l := range loops {
		if rows[i].Loop = l; i > 0 {
			rows[i].Name = p.Plants[i-1].Name
		}
		rows[i].Evaluation, rows[i].Err = l.evaluate(o)
	}
	return rows, nil
}

// CloseAll is [Survey] for the loops alone.
func CloseAll(p *dlqr.Problem, k *mat.Dense) ([]*Loop, error) {
	own, err := Close(p, k)
	if err != nil {
		return nil, err
	}
	loops := []*Loop{own}
	for i := range p.Plants {
		var l *Loop
		other, err := p.OnPlant(i, k)
		if err == nil {
			l, err = Close(other, k)
		}
		if err != nil {
			return nil, fmt.Errorf("entry %d of plants: %w", i+1, err)
		}
		loops = append(loops, l)
	}
	return loops, nil
}

func (l *Loop) evaluate(o dlqr.Objective) (dlqr.Evaluation, error) {
	p := l.problem
	if beta, continuous := p.DiscountRate(); !l.stable && (continuous && beta == 0 || !continuous && p.Gamma == 1) {
		return dlqr.Evaluation{}, dlqr.ErrInfiniteCost // even if rounding has put the pole just inside
	}
	e, err := dlqr.NewEvaluator(p)
	if err == nil {
		_, err = e.Evaluate(l.open.Controller.K, o)
	}
	if err != nil {
		return dlqr.Evaluation{}, err
	}
	figures, _, err := e.Refine()
	return figures, err
}

// WorstChances returns, for each limit, its [Chance] on the row where it needs the largest
// Factor. The error is that of the first row that has none, such as [ErrNotStable].
func WorstChances(rows []Row) (worst []Chance, err error) {
	for plant, row := range rows {
		chances, err := row.Loop.Chances()
		if err != nil {
			return nil, err
		}
		if plant == 0 {
			worst = chances
		}
		for i, c := range chances {
			if c.Plant = plant; c.Factor > worst[i].Factor {
				worst[i] = c
			}
		}
	}
	return worst, nil
}
