package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type lyapFlags struct {
	request.Source
	compute.LyapRequest
}

func lyapCommand() command {
	return command{
		name: "lyap", operand: "FILE",
		summary: "solve a Lyapunov equation",
		details: "Solves X = A X Aᵀ + Q, or in continuous time with no dt A X + X Aᵀ + Q = 0, and estimates the error of X. " +
			"Q may be any symmetric matrix. A need not be stable, but no two of its eigenvalues may multiply to 1, " +
			"or in continuous time add up to 0.",
		example: "lyap --example cooling --transpose",
		define: func(set *flags.Set) action {
			f := new(lyapFlags)
			set.Bool(&f.Transpose, "transpose", "solve X = AᵀX A + Q instead, or AᵀX + X A + Q = 0")
			set.Choice(&f.Method, "method", "schur (the default) or kronecker, a slow cross-check", "schur", "kronecker")
			f.DefineExample(set)
			return rendered(f.run, render.Lyap)
		},
	}
}

func (f *lyapFlags) run(c *console.Console, path string) (*result.Lyap, error) {
	d, err := f.Read(c, path)
	if err != nil {
		return nil, err
	}
	return compute.Lyap(d, f.LyapRequest)
}
