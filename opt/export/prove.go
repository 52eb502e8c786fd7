package export

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/proof"
	"example.com/mvlqr/mat"
)

// A proofStatus says how the proof of a rounded loop's stability went.
type proofStatus int

const (
	notTried proofStatus = iota // for it is not stable
	provedWhole
	provedDriven // without the states that no input drives
	tooLarge
	unproved
)

// prove tries to prove that the tables stabilise p's plant.
func (d *design) prove(p *dlqr.Problem) (proofStatus, error) {
	s := d.structure()
	if p.A.Rows > proof.MaxStates {
		return tooLarge, nil
	}
	bare := dlqr.Problem{A: p.A, B: p.B, Q: mat.Identity(p.A.Rows), R: mat.Identity(p.B.Cols), Gamma: 1, Time: p.Time, Delay: p.Delay}
	plant, err := bare.Regulator() // sampled, and with the inputs that are on their way as states
	if err != nil {
		return unproved, err
	}
	if max(plant.A.Rows, s.past+s.sums) > proof.MaxStates {
		return tooLarge, nil
	}
	c, _ := p.Sensors()
	if c == nil {
		c = mat.Identity(p.A.Rows)
	}
	c = beside(c, mat.New(c.Rows, plant.A.Rows-c.Cols))
	status := provedWhole
	err = proof.Stable(d.stages(plant.A, plant.B, c)...)
	if driven := drivenStates(plant.A, plant.B); err != nil && driven.Rows > 0 && driven.Rows < plant.A.Rows {
		pick := mat.New(driven.Cols, driven.Rows)
		pick.Transpose(driven)
		status, err = provedDriven, proof.Stable(d.stages(product(driven, product(plant.A, pick)), product(driven, plant.B), product(c, pick))...)
	}
	switch {
	case errors.Is(err, proof.ErrTooLarge):
		return tooLarge, nil
	case err != nil:
		return unproved, nil
	}
	return status, nil
}

// drivenStates returns the rows of I for the states that some chain of nonzero entries links to
// an input. The others go their own way, so they are no part of the loop.
func drivenStates(a, b *mat.Dense) *mat.Dense {
	var driven []int
	found := make([]bool, a.Rows)
	add := func(links func(i int) bool) {
		for i := range found {
			if !found[i] && links(i) {
				found[i], driven = true, append(driven, i)
			}
		}
	}
	add(func(i int) bool { return block(b, i, 0, 1, b.Cols).NormMax() != 0 })
	for next := 0; next < len(driven); next++ {
		add(func(i int) bool { return a.At(i, driven[next]) != 0 })
	}
	rows := mat.New(len(driven), a.Rows)
	for k, i := range driven {
		rows.Set(k, i, 1)
	}
	return rows
}

// A variable is some entries of the vector of all that a step computes.
type variable struct{ first, length int }

// A term is a matrix times a variable.
type term struct {
	factor *mat.Dense
	of     variable
}

// stages returns one step of the code, with its set points at 0, and of the plant (A, B, C). Each
// statement is a matrix of its own, so that their exact product is the loop of the very tables.
func (d *design) stages(a, b, c *mat.Dense) []*mat.Dense {
	s, t, size := d.structure(), d.tables, 0
	declare := func(length int) variable {
		size += length
		return variable{size - length, length}
	}
	estimates := 0
	if s.filter {
		estimates = s.seen
	}
	x, estimate, past, sums := declare(a.Rows), declare(estimates), declare(s.past), declare(s.sums)
	kept := size // those last from step to step. The estimate is then the prediction
	y, u := declare(c.Rows), declare(b.Cols)

	stages := []*mat.Dense{block(mat.Identity(size), 0, 0, size, kept)}
	set := func(v variable, terms ...term) {
		stage := mat.Identity(size)
		for i := range v.length {
			clear(stage.Row(v.first + i))
			for _, term := range terms {
				copy(stage.Row(v.first + i)[term.of.first:], term.factor.Row(i))
			}
		}
		stages = append(stages, stage)
	}
	same := func(v variable) term { return term{mat.Identity(v.length), v} }
	gain := func(first int, v variable) term { return term{block(t["K"], 0, first, u.length, v.length), v} }

	seen := y
	set(y, term{c, x})
	set(sums, same(sums), term{t[trackTable], y})
	if s.filter {
		negated := t["C"].Clone()
		negated.Scale(-1)
		set(y, same(y), term{negated, estimate})
		set(estimate, same(estimate), term{t["L"], y})
		seen = estimate
	}
	set(u, gain(0, seen), gain(s.seen, past), gain(s.seen+s.past, sums))
	set(estimate, term{t["A"], estimate}, term{t["B"], u}, term{t[pastTable], past})
	older, newest := d.shift()
	set(past, term{older, past}, term{newest, u})
	set(x, term{a, x}, term{b, u})
	return append(stages, block(mat.Identity(size), 0, 0, kept, size))
}

// shift returns the matrices of past ← older·past + newest·u.
func (d *design) shift() (older, newest *mat.Dense) {
	past, first := d.structure().past, 0
	older, newest = mat.New(past, past), mat.New(past, d.K.Rows)
	for input, count := range d.whole.Past {
		for age := range count {
			if age == 0 {
				newest.Set(first, input, 1)
			} else {
				older.Set(first+age, first+age-1, 1)
			}
		}
		first += count
	}
	return older, newest
}
