package landscape

import (
	"slices"

	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// Each derivative is of ofJ·J + ofBarrier·barrier, at the last gain. With the weights w of
// the plants' entries f, and the limits' part of each plant's sum left to its Objective,
//
//	∇J = Σ wᵢ ∇fᵢ,    ∇²J·D = Σ wᵢ ∇²fᵢ·D + Σ ẇᵢ ∇fᵢ.

// entry returns the term that is a plant's entry in the list, with the given weight.
func (l *Landscape) entry(weight float64) moments.Weights {
	if l.Nearest {
		return moments.Weights{Limits: weight}
	}
	return moments.Weights{Cost: weight}
}

func (l *Landscape) setWeights(ofJ, ofBarrier float64) {
	if l.OnlyBarrier {
		ofJ = 0
	}
	for i, o := range l.objectives {
		w := l.entry(ofJ * l.worst.Weights[i])
		if w.Barrier = ofBarrier / float64(len(l.plants)); o.Limits != nil && !l.Nearest && slices.Max(o.Limits.List.Weights) > 0 {
			w.Limits = ofJ
		}
		l.weights[i] = w
	}
}

// competes reports whether plant i shares the weight of J with others.
func (l *Landscape) competes(i int, ofJ float64) bool {
	return ofJ != 0 && !l.OnlyBarrier && l.worst.Weights[i] > 0 && l.worst.Weights[i] < 1
}

// Gradient sets dst to the gradient.
func (l *Landscape) Gradient(dst *mat.Dense, ofJ, ofBarrier float64) error {
	l.setWeights(ofJ, ofBarrier)
	for i, o := range l.objectives {
		err := o.Gradient(l.gains.partOf(dst, i), l.weights[i])
		if l.gains.addPart(dst, i); err == nil && l.competes(i, ofJ) {
			err = o.Gradient(l.plants[i].gradient, l.entry(1))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// HessianProduct follows Gradient. It sets dst, which is not d, to the gradient's derivative along D.
func (l *Landscape) HessianProduct(dst, d *mat.Dense, ofJ, ofBarrier float64) error {
	l.setWeights(ofJ, ofBarrier)
	l.Work += l.productWork()
	for i, o := range l.objectives {
		if err := o.HessianProduct(l.gains.partOf(dst, i), d, l.weights[i]); err != nil {
			return err
		}
		l.gains.addPart(dst, i)
		if l.scratch[i] = 0; l.competes(i, ofJ) {
			l.scratch[i] = mat.Dot(l.plants[i].gradient, d)
		}
	}
	l.worst.Vary(l.scratch)
	for i, change := range l.scratch {
		if l.competes(i, ofJ) {
			dst.AddScaled(ofJ*change, l.plants[i].gradient)
		}
	}
	return nil
}

// Curvature sets left and right so that D ↦ 2·left·D·right is close to the Hessian.
func (l *Landscape) Curvature(left, right *mat.Dense, ofBarrier float64) error {
	l.setWeights(1, ofBarrier)
	return moments.Curvature(left, right, l.objectives, l.weights)
}

// Turn is that of the own plant's Objective, where that serves.
func (l *Landscape) Turn(omega, d *mat.Dense) (found bool) {
	if !l.rebased || !l.Barrier || l.gains.structured || len(l.plants) > 1 {
		return false
	}
	l.Work += l.productWork()
	return l.objectives[0].Turn(omega, d)
}
