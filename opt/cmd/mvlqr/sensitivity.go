package main

import (
	"context"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type sensitivityFlags struct {
	request.Source
	request.Solver
	compute.SensitivityRequest
}

func sensitivityCommand() command {
	return command{
		name: "sensitivity", operand: "FILE",
		summary: "sweep mu, to see how far the barrier moves the answer",
		details: "Solves for a range of barrier weights, and compares each gain with that for mu = 1e-8. " +
			"Given a tolerance or two, it picks the largest mu that meets them, which is the paper's rule.",
		example: "sensitivity --example steering --objective-tolerance 1e-6 --gradient-tolerance 0.01",
		define: func(set *flags.Set) action {
			f := new(sensitivityFlags)
			f.ObjectiveTolerance, f.GradientTolerance = math.Inf(1), math.Inf(1)
			set.Numbers(&f.Mus, "mus", "the barrier weights; by default seven powers of ten, up to the size of the mean cost", flags.Positive)
			set.Number(&f.ObjectiveTolerance, "objective-tolerance", "T", "the most that D may be", flags.NonNegative)
			set.Number(&f.GradientTolerance, "gradient-tolerance", "T", "the most that R may be", flags.NonNegative)
			f.DefineLimit(set)
			f.DefineOverrides(set)
			return rendered(f.run, render.Sensitivity)
		},
	}
}

func (f *sensitivityFlags) run(c *console.Console, path string) (*result.Sensitivity, error) {
	j, err := f.Load(c, path)
	if err != nil {
		return nil, err
	}
	if f.Overrides.Mu != nil {
		j.Notes.Add("--mu is not used: --mus sets the sweep.")
	}
	return compute.Sensitivity(j, f.SensitivityRequest, f.Options(context.Background(), c, j))
}
