package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type lqrFlags struct {
	request.Source
}

func lqrCommand() command {
	return command{
		name: "lqr", operand: "FILE",
		summary: "the Riccati solution, the LQR gain and the Kalman gain",
		details: "Finds the stabilising solution P of the Riccati equation, in discrete or continuous time, and the gain K for u = K x. " +
			"It needs only A, B, Q and R. Without a gamma or a discount_time, the cost is not discounted. " +
			"With C, V and the plant's noise, it gives the Kalman gain L too.",
		example: "lqr --example steering --gamma 1",
		define: func(set *flags.Set) action {
			f := new(lqrFlags)
			f.DefineExample(set)
			f.DefineDiscount(set)
			return rendered(f.run, render.LQR)
		},
	}
}

func (f *lqrFlags) run(c *console.Console, path string) (*result.LQR, error) {
	d, err := f.Read(c, path)
	if err != nil {
		return nil, err
	}
	return compute.LQR(d)
}
