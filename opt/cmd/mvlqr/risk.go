package main

import (
	"cmp"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type riskFlags struct {
	request.GainSource
	outputs request.Outputs
	compute.RiskRequest
}

func riskCommand() command {
	return command{
		name: "risk", operand: "FILE",
		summary: "the exact distribution of the cost: value at risk, CVaR and tails",
		details: "Gives the cost's cumulants, its value at risk, its CVaR (the mean of the runs beyond that) and a tail probability, " +
			"with no sampling, beside LQR's. " + request.GainChoice + " The noise must be gaussian; for any other, use simulate.",
		example: "risk --example steering --levels 0.95,0.999 --above 650",
		define: func(set *flags.Set) action {
			f := &riskFlags{RiskRequest: compute.RiskRequest{Levels: []float64{0.5, 0.95, 0.99, 0.999}, Cumulants: 4}}
			set.Numbers(&f.Levels, "levels", "the levels of value at risk and CVaR (default 0.5,0.95,0.99,0.999)", flags.Fraction)
			set.OptionalNumber(&f.Above, "above", "Y", "give the probability that the cost exceeds Y", flags.Finite)
			set.Int(&f.Cumulants, "cumulants", "how many cumulants to give (default 4)", 1, 100)
			f.outputs.DefinePlot(set, "draw the density and the tail")
			f.DefineGain(set)
			return rendered(f.run, render.Risk)
		},
	}
}

func (f *riskFlags) run(c *console.Console, path string) (*result.Risk, error) {
	j, err := f.Load(c, path)
	if err := cmp.Or(err, f.outputs.CheckOutputs(c)); err != nil {
		return nil, err
	}
	f.Plot = f.outputs.Plot
	r, err := compute.Risk(j, f.RiskRequest)
	if err == nil && f.Plot != "" {
		err = outfile.Write(f.Plot, render.RiskPlot(r))
	}
	return r, err
}
