package main

import (
	"cmp"
	"errors"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type auditFlags struct {
	request.GainSource
	compute.AuditRequest
	proofPath string
}

func auditCommand() command {
	return command{
		name: "audit", operand: "FILE",
		summary: "check one gain's figures by independent means",
		details: "Checks the mean, variance and gradient of one gain against oracles that share no solver with them, " +
			"and says how many of their digits are right. " + request.GainChoice + " A check that would take minutes is skipped, " +
			"and without the 256-bit oracle or the simulation the audit is called incomplete. If a check fails, or a proof that was asked for is not found, the exit status is 1.",
		example: "audit --example steering",
		define: func(set *flags.Set) action {
			f := &auditFlags{AuditRequest: compute.AuditRequest{Seed: 1}}
			set.Func("proof", "F.json", "also prove stability, and bounds on the mean and variance, and write the proof to this file", func(path string) error {
				f.Prove, f.proofPath = true, path
				if path == "" {
					return errors.New("needs the name of a file")
				}
				return nil
			})
			set.Seed(&f.Seed)
			f.DefineGain(set)
			return rendered(f.run, render.Audit)
		},
	}
}

func (f *auditFlags) run(c *console.Console, path string) (*result.Audit, error) {
	j, err := f.Load(c, path)
	if err := cmp.Or(err, c.CheckOutputs(f.proofPath)); err != nil {
		return nil, err
	}
	r, err := compute.Audit(j, f.AuditRequest)
	if r != nil && r.Proof != nil {
		r.Proof.Path = f.proofPath
		if failure := outfile.Write(f.proofPath, r.Proof.File); failure != nil {
			r.Proof.Path, err = "", errors.Join(err, failure)
		}
	}
	return r, err
}
