package main

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

func lqrCommand() command {
	return command{
		name: "lqr", operand: "FILE",
		summary: "the Riccati solution and the LQR gain",
		details: "Finds the stabilising solution P of the discounted Riccati equation, and the gain K for u = K x. " +
			"It needs only A, B, Q and R. Without a gamma, the cost is not discounted.",
		example: "lqr --example steering --gamma 1",
		define: func(set *flags.Set) action {
			var s source
			s.define(set)
			set.OptionalNumber(&s.overrides.Gamma, "gamma", "G", "discount factor; 1 for none", flags.UpToOne)
			return func(c *console, path string) (result, error) { return lqr(c, &s, path) }
		},
	}
}

type regulator struct {
	P              [][]float64 `json:"P"`
	K              [][]float64 `json:"K"`
	SpectralRadius float64     `json:"spectral_radius"`
	Stable         bool        `json:"stable"`
	Poles          spectrum    `json:"poles"`
	Gamma          float64     `json:"gamma"`
	Notes          notes       `json:"notes"`

	title string
}

func lqr(c *console, s *source, path string) (result, error) {
	d, err := s.read(c, path)
	if err != nil {
		return nil, err
	}
	p, err := d.Regulator()
	if err != nil {
		return nil, blame(d.origin, err)
	}
	k, cost, err := dlqr.LQR(p)
	for _, badValue := range []error{mat.ErrNotSymmetric, mat.ErrNotDefinite, mat.ErrRange} {
		if errors.Is(err, badValue) {
			return nil, blame(d.origin, err)
		}
	}
	if err != nil {
		return nil, err
	}
	poles, err := closedLoopPoles(p, k)
	if err != nil {
		return nil, err
	}
	r := regulator{
		P: cost.ToRows(), K: k.ToRows(), SpectralRadius: poles.radius(), Stable: poles.radius() < 1,
		Poles: poles, Gamma: p.Gamma, title: d.title(),
	}
	if !r.Stable {
		r.Notes.add("This gain does not stabilise the plant: a discounted cost tolerates slow growth. " +
			"--gamma 1 gives one that does.")
	}
	return r, nil
}

func (r regulator) String() string {
	var text report.Text
	text.Paragraph("%s: %s, gamma %g", r.title, dimensions(len(r.P), len(r.K)), r.Gamma)
	text.Matrix(gainHeading, r.K)
	text.Matrix("Riccati solution P", r.P)
	text.Table("Closed-loop poles, spectral radius "+formatRadius(r.SpectralRadius), poleTable(nil, r.Poles))
	return r.Notes.finish(&text)
}
