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
	margins bool
}

func evalCommand() command {
	return command{
		name: "eval", operand: "FILE",
		summary: "one gain's exact mean and variance, its spread and its margins",
		details: "Gives the exact mean and variance of the cost under one gain, the spread of each state and input, and each " +
			"actuator's margins, beside LQR's. It adds the paper's two bounds on the variance, and with --json the gradient. " +
			request.GainChoice + " With limits it gives each one's chance of holding, and with plants a row for each. " +
			"Where the cost is infinite it still gives the poles, and the exit status is 1.",
		example: "eval --example cooling --noise laplace",
		define: func(set *flags.Set) action {
			f := new(evalFlags)
			request.DefineMargins(set, &f.margins)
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
	return compute.Eval(j, f.margins)
}
