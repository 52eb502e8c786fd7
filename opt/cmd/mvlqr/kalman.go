package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type kalmanFlags struct {
	request.Source
}

func kalmanCommand() command {
	return command{
		name: "kalman", operand: "FILE",
		summary: "the steady Kalman filter alone: its gain, its error and its poles",
		details: "Finds the steady Kalman filter, in discrete or continuous time. It needs only A, C, V and the plant's noise. " +
			"In steps it gives two gains: L, which corrects this step's estimate, and the predictor's A L, which some toolboxes call L.",
		example: "kalman --example crane-sensors",
		define: func(set *flags.Set) action {
			f := new(kalmanFlags)
			f.DefineExample(set)
			return rendered(f.run, render.Kalman)
		},
	}
}

func (f *kalmanFlags) run(c *console.Console, path string) (*result.Kalman, error) {
	d, err := f.Read(c, path)
	if err != nil {
		return nil, err
	}
	return compute.Kalman(d)
}
