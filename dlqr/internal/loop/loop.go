// Package loop closes a model's loop for one gain, and solves its Lyapunov
// equations in the basis of one Schur form. It alone knows the clock.
package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Loop is F = A + B K C, and Q_K = Q + N K C + (N K C)ᵀ + (K C)ᵀR K C.
type Loop struct {
	Model *model.Model
	Rates Rates
	Frame *Frame // in units that suit the cost

	// How fast the slowest mode grows, by its modulus or real part: of the head,
	// which is all that K moves, and of a filter or slow noise too.
	Growth, GrowthWithFilter float64

	// The barrier sees each state of the head times its scale. nil means 1.
	BarrierScales []float64

	factoriser
	head    *Frame // of the head alone, where that is not Frame
	barrier *Frame // whichever serves the barrier; nil until that is settled
	tail    *tail  // nil if there is none

	k           *mat.Dense    // K
	gain        *mat.Dense    // K C, m×size
	mixes       [4]*mat.Dense // r×size, scratch for the model's Mix
	headGain    mat.Dense     // the columns of K C that are not 0
	view        mat.Dense     // of the model's A
	excitations []float64     // the mean square that the noise and the start give each state
}

// New returns a Loop for a model of shape s. Call Reset once m is in place, and TakeConstant if
// it has a constant state. What spare takes, unless it is nil, may share memory with the paper's barrier.
func New(arena *mat.Arena, m *model.Model, s *model.Shape, spare func(*mat.Arena)) *Loop {
	l, clock := &Loop{Model: m, Frame: new(Frame), head: new(Frame)}, newClock(s)
	if s.Size > s.Head {
		l.tail = newTail(arena, s)
	}
	l.Frame.init(arena, s, s.Size, clock)
	switch takeHead := func(a *mat.Arena) { l.head.init(a, s, s.Head, clock) }; {
	case spare == nil:
		takeHead(arena)
	case l.tail == nil: // then only that barrier needs a second frame
		arena.Overlay(takeHead, spare)
	default:
		takeHead(arena)
		spare(arena)
	}
	arena.Overlay(l.Frame.takeScratch, l.head.takeScratch)
	l.init(arena, s.Head)
	l.gain = arena.Matrix(s.Inputs, s.Size)
	if s.Mixes > 0 {
		model.Take(arena, s.Mixes, s.Size, &l.mixes[0], &l.mixes[1], &l.mixes[2], &l.mixes[3])
	}
	l.k, l.excitations = arena.Matrix(s.Inputs, s.Sensors), arena.Vector(s.Size)
	return l
}

// Reset takes in the model as it now stands.
func (l *Loop) Reset() {
	m := l.Model
	l.Rates = l.Frame.clock.rates(m.Discount)
	if l.Growth, l.GrowthWithFilter = 0, 0; l.tail != nil {
		l.tail.factored = false
	}
	l.gain.Zero()
	model.Block(&l.headGain, l.gain, 0, 0, l.gain.Rows, m.B.Rows)
	for i := range l.excitations {
		l.excitations[i] = l.excitation(i)
	}
}

func (l *Loop) excitation(i int) (square float64) {
	m := l.Model
	for row := range m.Starts.Rows {
		x := entry(&m.Starts, row, i)
		square = max(square, x*x)
	}
	if m.StartCovariance != nil {
		square += entry(m.StartCovariance, i, i)
	}
	if m.Constant {
		bias := entry(m.A, i, m.A.Rows-1)
		square += bias * bias
	}
	return square + l.Rates.C*math.Abs(entry(m.Sigma, i, i))
}

func entry(a *mat.Dense, i, j int) float64 { return a.Data[i*a.Stride+j] }

// SchurForms returns how many Schur forms l has computed.
func (l *Loop) SchurForms() int { return l.forms }

// Close applies the gain K. The growths are set even where the cost is infinite.
func (l *Loop) Close(k *mat.Dense) error {
	l.Growth, l.GrowthWithFilter, l.barrier = 0, 0, nil
	l.setGain(k)
	frame := l.Frame
	if l.tail != nil {
		if err := l.tail.factor(l); err != nil {
			return err
		}
		frame = l.head
	}
	f := frame.Square[0]
	pace := l.setHeadLoop(f)
	l.seedFromStageCost()
	l.forCost(f, l.excitations[:f.Rows])
	if err := l.factor(frame, f, pace); err != nil {
		if l.HeadLoop(f); !f.IsFinite() {
			return model.ErrLoopOverflow
		}
		return err
	}
	l.Growth = frame.clock.growth(frame.T)
	if l.GrowthWithFilter = l.Growth; l.tail != nil {
		l.GrowthWithFilter = max(l.Growth, l.tail.growth)
	}
	if !(l.GrowthWithFilter < l.Rates.limit) {
		return l.Rates.infinite
	}
	if l.tail != nil {
		l.tail.join(l)
	}
	l.Frame.ready()
	return nil
}

func (l *Loop) setGain(k *mat.Dense) {
	m := l.Model
	if m.C == nil {
		l.headGain.Copy(k)
	} else {
		l.k.Copy(k)
		mat.Mul(&l.headGain, k, m.C)
	}
}

// HeadLoop sets dst to the head's block of F.
func (l *Loop) HeadLoop(dst *mat.Dense) {
	a := l.Model.A
	if l.tail != nil {
		a = model.Block(&l.view, a, 0, 0, dst.Rows, dst.Rows)
	}
	dst.Copy(a)
	mat.AddMul(dst, 1, l.Model.B, &l.headGain)
}

// setHeadLoop is HeadLoop in the unit of time that it returns.
func (l *Loop) setHeadLoop(dst *mat.Dense) (pace float64) {
	l.HeadLoop(dst)
	return toPace(dst, l.Frame.clock, &l.Rates)
}

// seedFromStageCost sets the ruler's seeds to the diagonal of Q_K, as far as the
// diagonals of Q and R show it. That is near enough for units.
func (l *Loop) seedFromStageCost() {
	seeds, m := l.seeds, l.Model
	for j := range seeds {
		seeds[j] = math.Abs(entry(m.Q, j, j))
	}
	for i := range l.gain.Rows {
		weight := math.Abs(entry(m.R, i, i))
		for j, gain := range l.gain.Row(i)[:len(seeds)] {
			seeds[j] += weight * gain * gain
		}
	}
}

// StageCost sets dst to Q_K, symmetric but for rounding, and slope to R K C + Nᵀ, both
// in the Frame. It carries the gain in first: one that takes differences of the states,
// as in a companion form, loses digits on the way, and its square would lose twice as many.
func (l *Loop) StageCost(dst, slope *mat.Dense) {
	m, f := l.Model, l.Frame
	f.CarryCost(dst, m.Q)
	gain, cross := f.left, f.right
	mat.Mul(gain, l.gain, f.Basis)
	mat.Mul(slope, m.R, gain)
	if m.N != nil {
		mat.MulAtB(cross, m.N, f.Basis)
		mat.AddMulAtB(dst, 1, cross, gain)
		slope.AddScaled(1, cross)
	}
	mat.AddMulAtB(dst, 1, gain, slope)
}

// Sigma sets dst to the noise's covariance, in the Frame.
func (l *Loop) Sigma(dst *mat.Dense) {
	m := l.Model
	if m.Mix == nil {
		l.Frame.CarryCovariance(dst, m.Sigma)
		return
	}
	carried, weighted := l.mixes[0], l.mixes[0]
	if mat.MulAtB(carried, m.Mix, l.Frame.Dual); m.Inner != nil {
		weighted = l.mixes[1]
		mat.Mul(weighted, m.Inner, carried)
	}
	mat.MulAtBSym(dst, carried, weighted)
}

// Region returns the growth below which radius or decay asks the poles to stay,
// and the s for which cost(I, s) is finite exactly there.
func (l *Loop) Region(radius, decay float64) (limit, s float64, err error) {
	return l.Frame.clock.region(radius, decay, &l.Rates)
}
