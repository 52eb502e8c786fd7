package main

import (
	"example.com/mvlqr/dlqr/audit"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type auditFlags struct {
	request.GainSource
	options audit.Options
}

func auditCommand() command {
	return command{
		name: "audit", operand: "FILE",
		summary: "check one gain's figures by independent means",
		details: "Checks the mean, variance and gradient of one gain against oracles that share no solver with them, " +
			"and says how many of their digits are right. " + request.GainChoice + " A check that would take minutes is skipped, " +
			"and without the 256-bit oracle or the simulation the audit is called incomplete. If a check fails, the exit status is 1.",
		example: "audit --example steering",
		define: func(set *flags.Set) action {
			f := &auditFlags{options: audit.Options{Seed: 1}}
			set.Seed(&f.options.Seed)
			f.DefineGain(set)
			return rendered(f.run, render.Audit)
		},
	}
}

func (f *auditFlags) run(c *console.Console, path string) (*result.Audit, error) {
	j, err := f.Load(c, path)
	if err != nil {
		return nil, err
	}
	return compute.Audit(j, f.options)
}
