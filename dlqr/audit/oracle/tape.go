package oracle

import (
	"math/big"
	"slices"

	"example.com/mvlqr/mat"
)

// A tape records a calculation on wide matrices, and differentiates it by
// applying the chain rule to each step in reverse. The gradient so obtained
// owes nothing to the adjoint equations that the kernel solves.
type tape struct {
	nodes []*node
}

// A node is one recorded value. A scalar is a 1×1 node.
type node struct {
	*wide
	tape    *tape
	varies  bool          // it depends on a variable
	adjoint *wide         // the result's derivative with respect to it
	back    func(g *wide) // passes the adjoint g on to its operands
}

func (t *tape) constant(w *wide) *node {
	return &node{wide: w, tape: t}
}

func (t *tape) variable(w *wide) *node {
	return &node{wide: w, tape: t, varies: true, adjoint: newWide(w.rows, w.cols)}
}

func (t *tape) matrix(a *mat.Dense) *node {
	return t.padded(a, a.Rows, a.Cols)
}

func (t *tape) identity(n int) *node {
	return t.matrix(mat.Identity(n))
}

func (t *tape) scalar(v float64) *node {
	return t.matrix(mat.Diagonal(v))
}

// padded returns the constant a, padded with zeros to the given shape.
func (t *tape) padded(a *mat.Dense, rows, cols int) *node {
	return t.constant(widen(a, rows, cols))
}

// last returns the column (0, …, 0, 1).
func (t *tape) last(size int) *node {
	return t.split(size-1, 1)[1].t()
}

// An operand is an input of a step, with the linear map that takes the step's
// adjoint to the operand's share of it.
type operand struct {
	*node
	pull func(g *wide) *wide
}

func (t *tape) record(value *wide, operands ...operand) *node {
	operands = slices.DeleteFunc(operands, func(o operand) bool { return !o.varies })
	if len(operands) == 0 {
		return t.constant(value)
	}
	t = operands[0].tape // a constant may have come from any other
	result := &node{wide: value, tape: t, varies: true}
	result.back = func(g *wide) {
		for _, o := range operands {
			share := o.pull(g)
			if o.adjoint != nil {
				share = entrywise((*big.Float).Add, o.adjoint, share)
			}
			o.adjoint = share
		}
	}
	t.nodes = append(t.nodes, result)
	return result
}

// differentiate leaves the derivative of a scalar in each variable's adjoint.
func (t *tape) differentiate(result *node) {
	result.adjoint = t.scalar(1).wide
	for _, n := range slices.Backward(t.nodes) {
		if n.adjoint != nil {
			n.back(n.adjoint)
			n.adjoint = nil
		}
	}
}

func (a *node) float() float64 {
	return a.rounded(1, 1).At(0, 0)
}

func (a *node) plus(b *node) *node {
	same := func(g *wide) *wide { return g }
	return a.tape.record(entrywise((*big.Float).Add, a.wide, b.wide), operand{a, same}, operand{b, same})
}

func (a *node) minus(b *node) *node {
	return a.plus(b.by(number(-1)))
}

// by multiplies by a constant.
func (a *node) by(s *big.Float) *node {
	return a.tape.record(a.scaled(s), operand{a, func(g *wide) *wide { return g.scaled(s) }})
}

func (a *node) t() *node {
	return a.tape.record(a.transposed(), operand{a, (*wide).transposed})
}

func (a *node) mul(b *node) *node {
	return a.tape.record(a.times(b.wide),
		operand{a, func(g *wide) *wide { return g.times(b.transposed()) }},
		operand{b, func(g *wide) *wide { return a.transposed().times(g) }})
}

func (a *node) resized(rows, cols int) *node {
	return a.tape.record(a.wide.resized(rows, cols), operand{a, func(g *wide) *wide { return g.resized(a.rows, a.cols) }})
}

// inverse returns A⁻¹ and log |det A|, which is −Inf if there is no inverse.
func (a *node) inverse() (inverse *node, logDet float64) {
	back := a.tape.identity(a.rows).wide // A⁻ᵀ
	logDet = solve(a.transposed(), back)
	pull := func(g *wide) *wide { return back.times(g).times(back).scaled(number(-1)) }
	return a.tape.record(back.transposed(), operand{a, pull}), logDet
}

// congruent returns TᵀA T.
func (a *node) congruent(t *node) *node {
	return t.t().mul(a.mul(t))
}

func (a *node) symmetrized() *node {
	return a.plus(a.t()).by(number(0.5))
}

// rowDots returns the column of products of a's rows with b's.
func (a *node) rowDots(b *node) *node {
	mul := (*big.Float).Mul
	products := a.tape.record(entrywise(mul, a.wide, b.wide),
		operand{a, func(g *wide) *wide { return entrywise(mul, g, b.wide) }},
		operand{b, func(g *wide) *wide { return entrywise(mul, g, a.wide) }})
	return products.mul(a.tape.ones(a.cols))
}

// dot returns tr(AᵀB).
func (a *node) dot(b *node) *node {
	return a.tape.ones(a.rows).t().mul(a.rowDots(b))
}

func (t *tape) ones(n int) *node {
	return t.matrix(tabulate(n, 1, func(_, _ int) float64 { return 1 }))
}

// logDet returns log det A for a definite A. The value is good to float64, and
// its derivative to the full precision.
func (a *node) logDet() *node {
	inverse := a.tape.identity(a.rows).wide
	value := a.tape.scalar(solve(a.transposed(), inverse))
	return a.tape.record(value.wide, operand{a, func(g *wide) *wide { return inverse.scaled(g.at(0, 0)) }})
}
