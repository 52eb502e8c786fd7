package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Crossings are eigenvalues, so no resonance is too narrow to be found. On the
// boundary, (z I − T)⁻¹ = (z̄ I − T) D⁻¹ with a real D that is linear in one real μ:
//
//	discrete:    μ = |z − 1|²,   D = (I − T)² + μ T,   Re z = 1 − μ/2
//	continuous:  μ = |z|²,       D = T² + μ I,         Re z = 0
//
// So Im h is a multiple of c D⁻¹b, and Re h = c (Re z − T) D⁻¹b. About a shift σ, with
// τ = μ − σ, both equations have the form φ = d + (c₀ + τ c₁) D⁻¹b = 0. For
// N = D(σ)⁻¹D′ and x = D(σ)⁻¹b, the roots are τ = −1/ν for the eigenvalues ν of
//
//	N + x (c₁ − c₀N)/φ(σ).
//
// Squaring T costs digits. The eigenvalues therefore only keep the roots apart,
// and each is then found on h itself.

// shiftSpan is the ratio of frequencies that one shift resolves.
const shiftSpan = 1e4

// A shift holds what all inputs share at one σ.
type shift struct {
	sigma float64
	lu    *mat.LU    // of D(σ)
	n     *mat.Dense // N

	solver *schur.Solver
	m, u   *mat.Dense // scratch
}

// newShifts returns shifts that cover the poles' frequencies, from the slowest up.
func newShifts(c clock, f *form) (shifts []shift) {
	slowest, fastest := math.Inf(1), 0.0
	for _, pole := range f.eigenvalues() {
		distance := cmplx.Abs(pole - complex(c.rest(), 0))
		slowest, fastest = min(slowest, distance), max(fastest, distance)
	}
	size := f.t.Rows
	moved, slope := f.t.Clone(), f.t
	if moved.AddDiagonal(-c.rest()); c.continuous {
		slope = mat.Identity(size)
	}
	square, solver, m, u := product(moved, moved), schur.NewSolver(size), mat.New(size, size), mat.New(size, size)
	// An irrational factor keeps σ off the poles and crossings of textbook loops.
	for distance := slowest; distance <= fastest; distance *= shiftSpan {
		s := shift{math.E / 3 * distance * distance, mat.NewLU(size), square.Clone(), solver, m, u}
		if s.n.AddScaled(s.sigma, slope); s.lu.Factor(s.n) == nil {
			s.lu.Solve(s.n, slope)
			shifts = append(shifts, s)
		}
	}
	return shifts
}

// equation returns d, c₀ and c₁.
func (s shift) equation(h *transfer, kind crossing) (d float64, c0, c1 *mat.Dense) {
	c := mat.Wrap(1, len(h.c), h.c)
	if kind == gainCrossing {
		return 0, c, scaled(0, c)
	}
	c0 = scaled(h.rest(), c)
	mat.AddMul(c0, -1, c, h.t)
	c1 = scaled(-h.rest()/2, c)
	c0.AddScaled(s.sigma, c1)
	return 0.5, c0, c1
}

// candidates returns the frequencies at the real parts of the roots μ. Rounding can
// turn two close real roots into a complex pair, whose real part lies between them.
func (s shift) candidates(h *transfer, kind crossing) (frequencies []float64, err error) {
	size := len(h.b)
	d, c0, c1 := s.equation(h, kind)
	x := mat.New(size, 1)
	s.lu.Solve(x, mat.Wrap(size, 1, h.b))
	mat.AddMul(c1, -1, c0, s.n)
	m := s.m
	m.Copy(s.n)
	if mat.AddMul(m, 1/(d+product(c0, x).At(0, 0)), x, c1); !m.IsFinite() {
		return nil, nil // φ(σ) is 0, as it is everywhere for an input that does nothing
	}
	if err := s.solver.Decompose(s.u, m, balance(m, diagonalDistances(m, 0)).transform(m)); err != nil {
		return nil, err
	}
	for i := range size {
		nu := schur.Eigenvalue(m, i)
		if frequency, ok := h.frequencyAt(s.sigma - real(1/nu)); ok && imag(nu) >= 0 {
			frequencies = append(frequencies, frequency)
		}
	}
	return frequencies, nil
}

// crossings returns the frequencies at which the left side of the equation changes sign.
func crossings(h *transfer, kind crossing, shifts []shift) (roots []float64, err error) {
	marks := h.realFrequencies()
	for _, s := range shifts {
		found, err := s.candidates(h, kind)
		if err != nil {
			return nil, err
		}
		marks = append(marks, found...)
	}
	var last sample
	side := func(frequency float64) sample { return h.sample(kind, frequency) }
	for _, frequency := range h.interleave(marks) {
		next := side(frequency)
		if !(math.Abs(next.value) > significant*next.scale) {
			continue
		}
		if last.value != 0 && (last.value > 0) != (next.value > 0) {
			roots = append(roots, root(side, last, next, 4*epsilon))
		}
		last = next
	}
	return roots, nil
}

// interleave returns the marks in order, with a frequency near each on either side.
func (c clock) interleave(marks []float64) []float64 {
	slices.Sort(marks)
	if c.continuous {
		marks = append(marks, 2*marks[len(marks)-1])
	}
	points := marks[:1:1]
	for i, high := range marks[1:] {
		if low := marks[i]; high > 3*low {
			points = append(points, 1.5*low, high/1.5, high)
		} else {
			points = append(points, (low+high)/2, high)
		}
	}
	return slices.Compact(points)
}
