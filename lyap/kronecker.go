package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// MaxKronecker is the largest order that a [Kronecker] solves.
const MaxKronecker = 40

var (
	errBeyondKronecker = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is singular, or too ill-conditioned for the Kronecker solver; the Schur method can tell which"}
	errTooLarge        = &mat.Error{Kind: mat.ErrRange, Text: "the Lyapunov equation has more than 40 states, which is too many for the Kronecker solver"}
)

// A Kronecker solves an equation as one linear system, such as (I − s F⊗F) vec X =
// vec C, in the n(n+1)/2 entries of a symmetric X. It is a cross-check: apart
// from the checks of its arguments, it shares no code with [Solver]. Time grows
// as n⁶ and memory as n⁴/2 float64s, which is 11 MB at [MaxKronecker].
//
// It does not allocate, and must not be used by two goroutines at once.
type Kronecker struct {
	n                     int
	system                *mat.Dense
	lu                    *mat.LU
	sides, unknowns, rest *mat.Dense // columns, indexed by [packed]
}

// NewKronecker returns a solver for n×n equations. For n above [MaxKronecker]
// it takes no memory, and its solves return a [mat.ErrRange].
func NewKronecker(n int) *Kronecker { return NewKroneckerIn(nil, n) }

// NewKroneckerIn is [NewKronecker] with [KroneckerMemory] float64s taken from arena.
func NewKroneckerIn(arena *mat.Arena, n int) *Kronecker {
	if n > MaxKronecker {
		return &Kronecker{n: n}
	}
	size := n * (n + 1) / 2
	column := func() *mat.Dense { return arena.Matrix(size, 1) }
	return &Kronecker{n, arena.Matrix(size, size), mat.NewLUIn(arena, size), column(), column(), column()}
}

// KroneckerMemory returns how many float64s [NewKroneckerIn] takes.
func KroneckerMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewKroneckerIn(a, n) }) }

// Cost sets x to the solution of X − s FᵀX F = C, which is exactly symmetric.
// x may be c. The errors are those of [Solver.Factor] and [Solver.Cost].
func (k *Kronecker) Cost(x, f, c *mat.Dense, s float64) error {
	return k.solve(x, f, c, discrete(s), entries{f, cost})
}

// Covariance sets x to the solution of X − s F X Fᵀ = C. It is otherwise like
// [Kronecker.Cost].
func (k *Kronecker) Covariance(x, f, c *mat.Dense, s float64) error {
	return k.solve(x, f, c, discrete(s), entries{f, covariance})
}

// ContinuousCost sets x to the solution of FᵀX + X F − s X + C = 0. It is
// otherwise like [Kronecker.Cost].
func (k *Kronecker) ContinuousCost(x, f, c *mat.Dense, s float64) error {
	return k.solve(x, f, c, continuous(s), entries{f, cost})
}

// ContinuousCovariance sets x to the solution of F X + X Fᵀ − s X + C = 0. It is
// otherwise like [Kronecker.Cost].
func (k *Kronecker) ContinuousCovariance(x, f, c *mat.Dense, s float64) error {
	return k.solve(x, f, c, continuous(s), entries{f, covariance})
}

// entries reads G, which is Fᵀ for the cost and F for the covariance.
type entries struct {
	f  *mat.Dense
	eq equation
}

func (g entries) at(i, j int) float64 {
	if g.eq == cost {
		return g.f.At(j, i)
	}
	return g.f.At(i, j)
}

// rate returns how fast state i moves, whatever the states' units: Σ √|G[i,p] G[p,i]|.
func (g entries) rate(i int) (sum float64) {
	for p := range g.f.Rows {
		sum += math.Sqrt(math.Abs(g.at(i, p))) * math.Sqrt(math.Abs(g.at(p, i)))
	}
	return sum
}

// packed numbers the entries of a symmetric matrix.
func packed(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }

// solve solves δX − σ G X Gᵀ − τ(G X + X Gᵀ) = C.
func (k *Kronecker) solve(x, f, c *mat.Dense, time clock, g entries) error {
	mustBeOfOrder(k.n, f)
	mustFit(k.n, x, c)
	switch err := checkData(c, c.NormFrobenius(), time); {
	case k.n > MaxKronecker:
		return errTooLarge
	case !f.IsFinite():
		return errMatrixNotFinite
	case err != nil:
		return err
	}
	k.assemble(c, time, g)
	if !k.system.IsFinite() {
		return errOverflow
	}
	if k.lu.Factor(k.system) != nil {
		return time.singular()
	}
	if k.nearlySingular(time, g) || !k.eliminate() {
		return errBeyondKronecker
	}
	for i := range k.n {
		for j := range k.n {
			x.Set(i, j, k.unknowns.Data[packed(i, j)])
		}
	}
	if !x.IsFinite() {
		return errOverflow
	}
	return nil
}

// assemble writes out entry (i, j) of the equation, for each j ≤ i.
func (k *Kronecker) assemble(c *mat.Dense, time clock, g entries) {
	k.system.Zero()
	k.system.AddDiagonal(time.delta)
	for i := range k.n {
		for j := range i + 1 {
			k.sides.Data[packed(i, j)] = c.At(i, j)/2 + c.At(j, i)/2
			row := k.system.Row(packed(i, j))
			for p := range k.n {
				row[packed(p, j)] -= time.tau * g.at(i, p)
				row[packed(i, p)] -= time.tau * g.at(j, p)
				for q := range k.n {
					row[packed(p, q)] -= time.sigma * g.at(i, p) * g.at(j, q)
				}
			}
		}
	}
}

// eliminate finds the unknowns. Refinement repairs what partial pivoting loses
// where the states' units differ. It reports whether the last correction has
// left the first digits alone, as it does not for a defective unit eigenvalue.
func (k *Kronecker) eliminate() (settled bool) {
	k.lu.Solve(k.unknowns, k.sides)
	for range 2 {
		k.rest.Copy(k.sides)
		mat.AddMul(k.rest, -1, k.system, k.unknowns)
		k.lu.Solve(k.rest, k.rest)
		k.unknowns.AddScaled(1, k.rest)
	}
	return !(k.rest.NormMax() > k.unknowns.NormMax()/256) // an overflow is not singularity
}

// nearlySingular finds by inverse iteration whether the system has an
// eigenvalue that rounding cannot tell from zero, once each row is divided by the
// size of its terms. Unlike a condition number, that does not depend on units.
func (k *Kronecker) nearlySingular(time clock, g entries) bool {
	for i := range k.rest.Data {
		k.rest.Data[i] = math.Sqrt(float64(i + 2)) // no pattern that F might share
	}
	growth := 0.0
	for range 4 {
		k.rest.Scale(1 / k.rest.NormMax())
		for i := range k.n {
			for j := range i + 1 {
				k.rest.Data[packed(i, j)] *= math.Abs(time.delta) + time.tau*g.rate(i) + time.tau*g.rate(j)
			}
		}
		k.lu.Solve(k.rest, k.rest)
		growth = k.rest.NormMax()
	}
	return growth*16*float64(k.n)*epsilon >= 1
}
