package compat

import "example.com/mvlqr/dlqr"

func init() {
	kinds = append(kinds,
		kind{"a cross term", func(p *dlqr.Problem, n, m int) { p.N = blank(n, m) }},
		kind{"Laplace noise", func(p *dlqr.Problem, _, _ int) { p.Noise = dlqr.Laplace{} }},
		kind{"a bias", withBias},
		kind{"a recording", withRecording},
		kind{"a Gaussian start", withGaussianStart},
		kind{"a worst start", withWorstStart},
		kind{"a recording and a worst start", func(p *dlqr.Problem, n, m int) { withRecording(p, n, m); withWorstStart(p, n, m) }},
	)
}

func withBias(p *dlqr.Problem, n, _ int) { p.Noise = dlqr.Biased{Mean: zeros[:n]} }

func withGaussianStart(p *dlqr.Problem, n, _ int) {
	p.Start = dlqr.GaussianStart{Covariance: blank(n, n)}
}

func withWorstStart(p *dlqr.Problem, n, _ int) { p.Start = dlqr.WorstStart{Vertices: blank(8, n)} }

var recordings = map[int]*dlqr.Recording{}

func withRecording(p *dlqr.Problem, n, _ int) {
	if recordings[n] == nil {
		recordings[n], _ = dlqr.NewRecording(blank(3, n))
	}
	p.Noise = recordings[n]
}
