package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type evalFlags struct {
	request.GainSource
}

func evalCommand() command {
	return command{
		name: "eval", operand: "FILE",
		summary: "one gain's exact mean, variance, bounds and gradient",
		details: "Gives the exact mean and variance of the cost under one gain, the paper's two bounds on the variance, " +
			"and the objective with its gradient. " + request.GainChoice + " It need not stabilise, so long as its cost is finite.",
		example: "eval --example cooling --noise laplace",
		define: func(set *flags.Set) action {
			f := new(evalFlags)
			f.DefineGain(set)
			return rendered(f.run, render.Eval)
		},
	}
}

func (f *evalFlags) run(c *console.Console, path string) (*result.Eval, error) {
	j, err := f.Load(c, path)
	if err != nil {
		return nil, err
	}
	return compute.Eval(j)
}
