package compat

import "example.com/mvlqr/dlqr"

func init() {
	kinds = append(kinds,
		kind{"the long run", func(p *dlqr.Problem, _, _ int) { p.Gamma = 1 }},
		kind{"the long run with a bias", func(p *dlqr.Problem, n, m int) { withBias(p, n, m); p.Gamma = 1 }},
		kind{"noise inputs", withNoiseInputs},
		kind{"continuous time", inContinuousTime},
		kind{"output feedback", func(p *dlqr.Problem, n, _ int) { p.Feedback = dlqr.OutputFeedback{C: blank(half(n), n)} }},
		kind{"a pattern", func(p *dlqr.Problem, n, m int) { p.Feedback = dlqr.Sparse{Pattern: blank(m, n)} }},
		kind{"a filter", withFilter},
		kind{"a filter in continuous time", func(p *dlqr.Problem, n, m int) { inContinuousTime(p, n, m); withFilter(p, n, m) }},
		kind{"a filter with a pattern, a bias and a Gaussian start", func(p *dlqr.Problem, n, m int) {
			withFilter(p, n, m)
			withBias(p, n, m)
			withGaussianStart(p, n, m)
			p.Feedback = dlqr.Sparse{Feedback: p.Feedback, Pattern: blank(m, n)}
		}},
	)
}

func half(n int) int { return (n + 1) / 2 }

func withNoiseInputs(p *dlqr.Problem, n, _ int) {
	p.Sigma, p.G, p.W = nil, blank(n, half(n)), blank(half(n), half(n))
}

func inContinuousTime(p *dlqr.Problem, n, m int) {
	withNoiseInputs(p, n, m)
	p.Time, p.Gamma = dlqr.Continuous{DiscountRate: 0.5}, 0
}

func withFilter(p *dlqr.Problem, n, _ int) {
	p.Feedback = dlqr.KalmanFilter{C: blank(half(n), n), V: blank(half(n), half(n))}
}
