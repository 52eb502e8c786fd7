package paper

import (
	"cmp"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// The strings in this file are the paper's figures as it prints them. They are shown, and never computed with.

func fixed(v float64, decimals int) string { return fmt.Sprintf("%.*f", decimals, v) }

// bounded holds a gain's figures, with Corollary 1's bound.
type bounded struct {
	dlqr.Evaluation
	fourthMoment, bound float64
}

func bound(p *dlqr.Problem, k *mat.Dense) (b bounded, err error) {
	if b.Evaluation, err = dlqr.Evaluate(p, k, dlqr.Objective{}); err != nil {
		return b, err
	}
	if b.fourthMoment, err = dlqr.FourthMoment(p); err != nil {
		return b, err
	}
	b.bound, err = dlqr.VarianceBound(p, k, b.fourthMoment)
	return b, err
}

func (w *writer) bounds() error {
	file, p, err := example("cooling")
	if err != nil {
		return err
	}
	table := report.Table{{"noise", "φ⁴", "printed", "variance", "printed", "bound", "printed", "norm-based bound", "printed"}}
	for _, row := range []struct {
		name                               string
		law                                dlqr.Noise
		moment, variance, bound, normBound string
	}{
		{"Gaussian", dlqr.Gaussian{}, "139.00", "1168.50", "1264.16", "90084.24"},
		{"uniform", dlqr.Uniform{}, "104.20", "501.97", "568.95", "64860.73"},
		{"Laplace", dlqr.Laplace{}, "226.00", "2841.86", "3002.19", "153102.96"},
		{"Student-t, ν = 8", dlqr.StudentT{DOF: 8}, "208.50", "2532.43", "2652.59", "140430.09"},
	} {
		p.Noise = row.law
		b, err := bound(p, file.K)
		normBound, normErr := dlqr.NormBound(p, file.K, b.fourthMoment)
		if err := cmp.Or(err, normErr); err != nil {
			return err
		}
		table.Add(row.name, fixed(b.fourthMoment, 2), row.moment, fixed(b.Variance, 2), row.variance,
			fixed(b.bound, 2), row.bound, fixed(normBound, 2), row.normBound)
	}
	w.prose("The data-centre cooling system. Our variances are exact, and the printed ones are Monte Carlo estimates.")
	w.table(table)
	return nil
}

func (w *writer) nonNormal() error {
	file, p, err := example("cooling-nonnormal")
	if err != nil {
		return err
	}
	loop := p.A.Clone()
	mat.AddMul(loop, 1, p.B, file.K)
	norm, normErr := mat.Norm2(loop)
	b, err := bound(p, file.K)
	if err := cmp.Or(normErr, err); err != nil {
		return err
	}
	w.prose("The same plant under uniform noise, with a loop whose norm exceeds 1, so that it has no norm-based bound. " +
		"The printed variance is a Monte Carlo estimate, and is too high.")
	w.table(report.Table{
		{"", "ours", "printed"},
		{"spectral radius", fixed(b.SpectralRadius, 2), "0.5"},
		{"norm of the loop", fixed(norm, 2), "3.08"},
		{"variance", fixed(b.Variance, 2), "2.09e5"},
		{"bound", fixed(b.bound, 2), "5.11e5"},
	})
	return nil
}

func (w *writer) gains() error {
	lqr, err := w.lqr()
	if err != nil {
		return err
	}
	descent := w.options
	descent.Method = opt.GradientDescent
	table := report.Table{{"α", "K", "printed", "J", "printed", "J of LQR", "printed"}}
	methods := report.Table{{"α", "Newton's steps", "Algorithm 1's steps", "its status", "largest difference in K"}}
	for _, row := range []struct {
		alpha                      float64
		k, objective, lqrObjective string
	}{
		{0, "-1.2641, -2.1317", "143.1073", "143.1073"},
		{0.05, "-1.5193, -2.5861", "170.5056", "174.7772"},
		{0.2, "-1.9204, -3.4497", "228.6163", "269.7868"},
		{0.5, "-2.4851, -4.2551", "303.3749", "459.8060"},
		{1, "-2.9714, -4.5874", "393.7318", "776.5047"},
		{5, "-3.6057, -4.7693", "1008.0674", "3310.0941"},
		{50, "-3.7927, -4.7929", "7759.1516", "31812.9751"},
	} {
		r, err := opt.MeanVariance(w.steering, row.alpha, w.options)
		slow, slowErr := opt.MeanVariance(w.steering, row.alpha, descent)
		if err := cmp.Or(err, slowErr); err != nil {
			return err
		}
		table.Add(report.Exact(row.alpha), fixed(r.K.At(0, 0), 4)+", "+fixed(r.K.At(0, 1), 4), row.k,
			fixed(r.Objective, 4), row.objective, fixed(lqr.Mean+row.alpha*lqr.Variance, 4), row.lqrObjective)
		status := slow.Status.String()
		if slow.AtRounding {
			status += " at rounding level"
		}
		slow.K.AddScaled(-1, r.K)
		methods.Add(report.Exact(row.alpha), fmt.Sprint(r.Iterations), fmt.Sprint(slow.Iterations), status, report.Short(slow.K.NormMax(), 2))
	}
	w.prose("The vehicle steering system, with μ = %g. For α = 0 the paper prints the LQR gain, from which the barrier "+
		"moves the minimum a little.", w.options.Mu)
	w.table(table)
	w.prose("These gains are from our default, Newton's method. The paper gives no parameters for its Algorithm 1. " +
		"With η₀ = 1, β = 0.5, τ = 1e-4 and ε = 1e-6 it compares as follows.")
	w.table(methods)
	return nil
}

func (w *writer) sensitivity() error {
	mus := []float64{1e-4, 1e-3, 1e-2, 1e-1, 1, 10, 100}
	printed := [][3]string{
		{"6.129e-14", "2.753e-05", "1.049e-06"},
		{"6.142e-12", "2.753e-04", "1.029e-05"},
		{"6.192e-10", "2.765e-03", "1.027e-04"},
		{"6.183e-08", "2.762e-02", "1.027e-03"},
		{"6.088e-06", "2.733e-01", "1.020e-02"},
		{"5.297e-04", "2.486e+00", "9.613e-02"},
		{"2.353e-02", "1.421e+01", "6.910e-01"},
	}
	effects, err := opt.Sensitivity(w.steering, w.alpha, mus, opt.Options{})
	if err != nil {
		return err
	}
	table := report.Table{{"μ", "D", "printed", "R", "printed", "Δ", "printed"}}
	for i, e := range effects {
		if e.Err != nil {
			return e.Err
		}
		table.Add(report.Exact(e.Mu), report.Scientific(e.D), printed[i][0], report.Scientific(e.R), printed[i][1],
			report.Scientific(e.Delta), printed[i][2])
	}
	w.prose("For α = %g, against the gain for μ = 1e-8: D is the relative change in J, R the norm of J's gradient, and Δ the "+
		"norm of the change in K. We polish each gain to rounding. The first two printed rows differ by about a stopping error.", w.alpha)
	w.table(table)
	return nil
}
