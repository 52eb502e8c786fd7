package main

import (
	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

// A contest is one problem at one size, ready for either side to solve.
type contest struct {
	ours func(input int) error
	peer *peer

	// judge scores the results that both sides left for the same input.
	judge func(input int) accuracy
}

// An accuracy compares the two sides' results.
type accuracy struct {
	Ours, Peer float64 // residuals in units of rounding, or 0 where none is defined
	Difference float64 // between the results, relative
}

func (a accuracy) worse(b accuracy) accuracy {
	return accuracy{max(a.Ours, b.Ours), max(a.Peer, b.Peer), max(a.Difference, b.Difference)}
}

// runOurs is the counterpart of peer.run.
func (c *contest) runOurs(first, calls int) error {
	cycle := int(c.peer.job.cycle)
	for i := first; i < first+calls; i++ {
		if err := c.ours(i % cycle); err != nil {
			return err
		}
	}
	return nil
}

// check returns the worst accuracy over the peer's inputs.
func (c *contest) check() (worst accuracy, err error) {
	for i := range int(c.peer.job.cycle) {
		if err := c.ours(i); err != nil {
			return worst, err
		}
		if err := c.peer.run(i, 1); err != nil {
			return worst, err
		}
		worst = worst.worse(c.judge(i))
	}
	return worst, nil
}

// difference is ‖a − b‖/‖b‖. All norms here are Frobenius.
func difference(a, b *mat.Dense) float64 {
	d := a.Clone()
	d.AddScaled(-1, b)
	return d.NormFrobenius() / b.NormFrobenius()
}

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

// congruence returns AᵀX A.
func congruence(a, x *mat.Dense) *mat.Dense {
	xa, result := mat.New(x.Rows, a.Cols), mat.New(a.Cols, a.Cols)
	mat.Mul(xa, x, a)
	mat.MulAtB(result, a, xa)
	return result
}

func productContest(n int) (*contest, error) {
	w, err := workload.NewProduct(n)
	if err != nil {
		return nil, err
	}
	p := newPeer(peerProduct, n, 0)
	p.add(w.A, w.B)
	return &contest{w.Run, p, func(int) accuracy {
		return accuracy{Difference: difference(w.C, p.matrix(0, n, n))}
	}}, nil
}
