package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type schurFlags struct {
	request.Source
}

func schurCommand() command {
	return command{
		name: "schur", operand: "FILE",
		summary: "the real Schur form and eigenvalues of A",
		details: "Factors A = U T Uᵀ, where U is orthogonal and T is upper triangular but for a 2×2 block " +
			"at each complex pair of eigenvalues. It needs only A.",
		example: "schur --example cooling",
		define: func(set *flags.Set) action {
			f := new(schurFlags)
			f.DefineExample(set)
			return rendered(f.run, render.Schur)
		},
	}
}

func (f *schurFlags) run(c *console.Console, path string) (*result.Schur, error) {
	d, err := f.Read(c, path)
	if err != nil {
		return nil, err
	}
	return compute.Schur(d)
}
