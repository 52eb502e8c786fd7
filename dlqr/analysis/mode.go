package analysis

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// ModeStates returns the states, counted from 0, that make up the mode for which p was refused.
// Where no input reaches the mode or no noise excites it, they are those of the mix that
// nothing moves. Where it has no cost or no sensor sees it, they are those that it moves.
//
// For an LQR gain they are states of [dlqr.Problem.Regulator], so any past inputs and sums follow
// the plant's own. It returns nil if p has no such mode, as when rounding alone has hidden it.
func ModeStates(p *dlqr.Problem, e *dlqr.ModeError) []int {
	a, hidden, err := hidingOf(p, e)
	if err != nil {
		return nil
	}
	// The mode is a null vector of [A − λI; hidden], after Popov, Belevitch and Hautus.
	system := stack(a, hidden)
	rows := make([][]complex128, system.Rows)
	for i := range rows {
		for _, v := range system.Row(i) {
			rows[i] = append(rows[i], complex(v, 0))
		}
		if i < a.Rows {
			if rows[i][i] -= e.Eigenvalue; cmplx.Abs(rows[i][i]) < sameEigenvalue*cmplx.Abs(e.Eigenvalue) {
				rows[i][i] = 0
			}
		}
	}
	equilibrate(rows)
	return slices.DeleteFunc(nullSupport(rows), func(state int) bool { return state >= a.Rows })
}

const (
	sameEigenvalue = 1e-11 // as a share of it
	lostEntry      = 1e-7  // beside entries of 1
)

// hidingOf returns A or Aᵀ, and the rows from which e's mode is hidden. For a mode
// that has no cost the input is free too, and has further columns.
func hidingOf(p *dlqr.Problem, e *dlqr.ModeError) (a, hidden *mat.Dense, err error) {
	if errors.Is(e, dlqr.ErrUndetectable) || errors.Is(e, dlqr.ErrUnexcitedMode) {
		return hidingFromFilter(p, errors.Is(e, dlqr.ErrUndetectable))
	}
	r, err := p.Regulator()
	switch {
	case err != nil:
		return nil, nil, err
	case errors.Is(e, dlqr.ErrNotStabilizable):
		return transposed(r.A), transposed(r.B), nil
	}
	n, m := r.B.Rows, r.B.Cols
	a, hidden = mat.New(n, n+m), mat.New(n+m, n+m)
	cross := cmp.Or(r.N, mat.New(n, m))
	place(a, 0, 0, r.A)
	place(a, 0, n, r.B)
	place(hidden, 0, 0, r.Q)
	place(hidden, 0, n, cross)
	place(hidden, n, 0, transposed(cross))
	place(hidden, n, n, r.R)
	return a, hidden, nil
}

var errNoSensors = &mat.Error{Kind: mat.ErrShape, Text: "there are no sensors"}

// hidingFromFilter leaves out the slow noises, which die away.
func hidingFromFilter(p *dlqr.Problem, unseen bool) (a, hidden *mat.Dense, err error) {
	white := *p
	white.NoiseTime = nil
	_, sigma, err := white.NoiseMoments()
	c, _ := p.Sensors()
	if err != nil || c == nil || c.Cols != p.A.Cols {
		return nil, nil, cmp.Or(err, error(errNoSensors))
	}
	a = p.A
	switch p.Time.(type) {
	case dlqr.Sampled, *dlqr.Sampled:
		if a, _, err = dlqr.Sample(a, mat.New(a.Rows, 0), p.Step()); err != nil {
			return nil, nil, err
		}
	}
	if unseen {
		return a, c, nil
	}
	return transposed(a), sigma, nil
}

// equilibrate scales rows and columns in turn, after Ruiz, until the largest entry of each is near 1.
func equilibrate(rows [][]complex128) {
	const sweeps = 12 // each halves the decades that are left
	for range sweeps {
		ofRow, ofColumn := make([]float64, len(rows)), make([]float64, len(rows[0]))
		for i, row := range rows {
			for j, v := range row {
				ofRow[i], ofColumn[j] = max(ofRow[i], taxicab(v)), max(ofColumn[j], taxicab(v))
			}
		}
		for i, row := range rows {
			for j, v := range row {
				if v != 0 {
					row[j] *= complex(1/math.Sqrt(ofRow[i])/math.Sqrt(ofColumn[j]), 0)
				}
			}
		}
	}
}

func taxicab(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// nullSupport returns the columns in which some null vector of the rows has an entry. It
// reduces them by Gauss–Jordan elimination, with complete pivoting.
func nullSupport(rows [][]complex128) (support []int) {
	var pivots []int // the column of each row's
	for k := range rows {
		row, column := largestEntry(rows[k:])
		rows[k], rows[k+row] = rows[k+row], rows[k]
		top := rows[k]
		if taxicab(top[column]) < lostEntry {
			break
		}
		for i, other := range rows {
			if factor := other[column] / top[column]; i != k {
				for j, v := range top {
					other[j] -= factor * v
				}
				other[column] = 0
			}
		}
		pivots = append(pivots, column)
	}
	for free := range rows[0] {
		if slices.Contains(pivots, free) {
			continue
		}
		support = append(support, free)
		for i, column := range pivots {
			if taxicab(rows[i][free]) > lostEntry*taxicab(rows[i][column]) {
				support = append(support, column)
			}
		}
	}
	slices.Sort(support)
	return slices.Compact(support)
}

func largestEntry(rows [][]complex128) (row, column int) {
	largest := 0.0
	for i := range rows {
		for j, v := range rows[i] {
			if size := taxicab(v); size > largest {
				row, column, largest = i, j, size
			}
		}
	}
	return row, column
}
