package landscape

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/basis"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// In the basis each plant has its own z. A gain on the whole state then acts on the own
// plant's z, so that the user's is K T. A structured gain, on sensors or with a pattern, is
// the user's as it stands.

// gains holds scratch for gains.
type gains struct {
	structured bool
	part       *mat.Dense // where there are several plants: one's part of a derivative

	// For a structured gain.
	whole, fitted *mat.Dense // a gain on the whole head, and its projection transposed
	gram, root    *mat.Dense // C Cᵀ, and its factor
	column        mat.Dense  // a view
}

func (g *gains) init(arena *mat.Arena, rows, cols, head int, structured, several bool) {
	if g.structured = structured; structured {
		g.whole, g.fitted = arena.Matrix(rows, head), arena.Matrix(cols, rows)
		model.Take(arena, cols, cols, &g.gram, &g.root)
	}
	if several {
		g.part = arena.Matrix(rows, cols)
	}
}

// partOf returns where plant i is to put its part of dst, which addPart then adds.
func (g *gains) partOf(dst *mat.Dense, i int) *mat.Dense {
	if i == 0 {
		return dst
	}
	return g.part
}

func (g *gains) addPart(dst *mat.Dense, i int) {
	if i > 0 {
		dst.AddScaled(1, g.part)
	}
}

// Spare returns square scratch, which every method spoils.
func (l *Landscape) Spare() *mat.Dense { return l.plants[0].Loop.Frame.Work }

// IsStructured reports whether the gain acts on sensors or has a pattern, so that no Riccati equation gives one.
func (l *Landscape) IsStructured() bool { return l.gains.structured }

// Load reads the problem as it now stands, in the user's coordinates.
func (l *Landscape) Load() error {
	l.rebased, l.closed = false, false
	for i := range l.plants {
		if err := l.plants[i].Source.Load(); err != nil {
			return err
		}
	}
	l.reset()
	return nil
}

// reset follows a change of the models, or a loan of the loops' memory.
func (l *Landscape) reset() {
	l.closed = false
	for i := range l.plants {
		p := &l.plants[i]
		p.Loop.Reset()
		if p.Objective.Reset(nil); l.rebased {
			p.Objective.Reset(&p.Basis.Centre)
		}
	}
}

// IsRebased reports whether l is in the basis.
func (l *Landscape) IsRebased() bool { return l.rebased }

// Enter changes to the basis that Design has chosen, or back to the user's coordinates.
func (l *Landscape) Enter(rebased bool) error {
	if rebased == l.rebased {
		return nil
	}
	if !rebased {
		return l.Load()
	}
	var columns *mat.Dense
	if !l.gains.structured {
		columns = l.plants[0].Basis.T
	}
	for i := range l.plants {
		p := &l.plants[i]
		p.Basis.Apply(p.Loop.Model, columns, p.Loop.Frame.Work)
	}
	l.rebased = true
	l.reset()
	return nil
}

// LQR sets k, which is not structured, to the own plant's LQR gain. It enters the user's coordinates.
func (l *Landscape) LQR(k *mat.Dense) error {
	err := l.Enter(false)
	if own := &l.plants[0]; err == nil {
		err = own.Basis.LQR(k, own.Loop.Model)
		l.reset()
	}
	return err
}

// Design chooses each plant's basis and centre, for the Edge. It enters the user's
// coordinates. If it fails, it says for which plant.
func (l *Landscape) Design() (plant int, err error) {
	if err := l.Enter(false); err != nil {
		return 0, err
	}
	for i := 0; i < len(l.plants) && err == nil; i++ {
		p := &l.plants[i]
		plant, err = i, p.Source.Name(p.Basis.Choose(p.Loop.Model, l.discountAt(l.Edge)), false)
	}
	l.reset()
	return plant, err
}

// Unseen returns an error that names any mode of the own plant which is not under the edge
// and which no sensor sees. It enters the user's coordinates.
func (l *Landscape) Unseen(edge float64) error {
	err := l.Enter(false)
	if own := &l.plants[0]; err == nil && own.Loop.Model.C != nil {
		err = own.Source.Name(own.Basis.Unseen(own.Loop.Model, l.discountAt(edge)), true)
		l.reset()
	}
	return err
}

// ToUser sets dst to the gain k in the user's coordinates.
func (l *Landscape) ToUser(dst, k *mat.Dense) { l.carry(mat.Mul, dst, k, l.plants[0].Basis.T) }

// FromUser undoes ToUser.
func (l *Landscape) FromUser(dst, k *mat.Dense) { l.carry(mat.Mul, dst, k, l.plants[0].Basis.Inverse) }

// GradientToUser is ToUser for a gradient.
func (l *Landscape) GradientToUser(dst, g *mat.Dense) {
	l.carry(mat.MulABt, dst, g, l.plants[0].Basis.Inverse)
}

// GradientFromUser undoes GradientToUser.
func (l *Landscape) GradientFromUser(dst, g *mat.Dense) {
	l.carry(mat.MulABt, dst, g, l.plants[0].Basis.T)
}

func (l *Landscape) carry(multiply func(dst, a, b *mat.Dense), dst, k, by *mat.Dense) {
	if l.rebased && !l.gains.structured {
		multiply(dst, k, by)
	} else {
		dst.Copy(k)
	}
}

// Centre sets k, in the basis, to the own plant's centre or the nearest structured gain.
func (l *Landscape) Centre(k *mat.Dense) {
	l.whole(k).Copy(l.plants[0].Basis.Centre.Gain)
	l.project(k)
}

// Scatter likewise sets d to a random direction, each of whose entries costs about 1 at the centre.
func (l *Landscape) Scatter(d *mat.Dense, dice *rand.Rand) {
	own, whole := &l.plants[0], l.whole(d)
	normal := own.Loop.Frame.Spare()
	model.Block(&l.gains.column, normal, 0, 0, whole.Rows, whole.Cols)
	for i := range normal.Data {
		normal.Data[i] = dice.NormFloat64()
	}
	root := own.Objective.Spare()
	_ = basis.Root(root, own.Basis.Centre.Weight) // that is definite
	model.InvertLower(root)
	mat.MulAtB(whole, root, &l.gains.column)
	l.project(d)
}

func (l *Landscape) whole(k *mat.Dense) *mat.Dense {
	if l.gains.structured {
		return l.gains.whole
	}
	return k
}

// project sets each row of a structured k to the one for which K C is nearest to the whole gain.
func (l *Landscape) project(k *mat.Dense) {
	g, m := &l.gains, l.plants[0].Loop.Model
	if !g.structured {
		return
	}
	mat.MulABt(g.fitted, m.C, g.whole)
	for i := range k.Rows {
		if i == 0 || m.Pattern != nil {
			g.factorGram(m, i)
		}
		model.Block(&g.column, g.fitted, 0, i, k.Cols, 1)
		mat.CholeskySolve(&g.column, g.root, &g.column)
	}
	k.Transpose(g.fitted)
	m.Mask(k)
}

// factorGram factors C Cᵀ, for the rows of C that the pattern leaves to row i of the gain.
func (g *gains) factorGram(m *model.Model, i int) {
	mat.MulABt(g.gram, m.C, m.C)
	for j := 0; m.Pattern != nil && j < g.gram.Rows; j++ {
		for other := 0; m.Pattern.At(i, j) == 0 && other < g.gram.Rows; other++ {
			g.gram.Set(j, other, 0)
			g.gram.Set(other, j, 0)
		}
	}
	if basis.Root(g.root, g.gram) != nil { // C is 0
		g.root.SetIdentity()
	}
}
