// Package dlqr evaluates the random cost of a discounted linear-quadratic
// regulator. For the plant, feedback and cost
//
//	x[t+1] = A x[t] + B u[t] + w[t],    u = K x,
//	G = Σ_t γᵗ (xᵀQ x + 2 xᵀN u + uᵀR u),
//
// it gives the exact mean and variance of G, and their derivatives with respect
// to K. Note the sign of the gain: most toolboxes write u = −K x.
//
// Describe the plant in a [Problem]. [LQR] gives the gain with the least mean,
// [Evaluate] the figures of any gain, and an [Evaluator] the same with
// derivatives and without allocating. For Gaussian noise a [Distribution] gives
// the whole law of G. A [Simulator] runs the plant itself.
//
// A Problem may also be for the long run, with γ = 1, and [Sampled] or in [Continuous]
// time. Its gain may act on sensors, through [OutputFeedback] or a [KalmanFilter], and its
// loop may have delay, slow noise and integral action. [Problem.ControllerFor] gives the
// whole [Controller] that a gain stands for, to step it or to try it on another plant.
//
// This package holds the public types, and reads a Problem. The work is done in its
// internal packages, of which docs/method.md has a map.
//
// Comments use the notation of docs/method.md: n states, m inputs,
// F = A + B K, b = γ/(1−γ), c = γ²/(1−γ²), sym(X) = (X + Xᵀ)/2,
// ⟨X, Y⟩ = tr(XᵀY), and for the solutions of the two Lyapunov equations
//
//	X = cost(C, s):  X − s FᵀX F = C,    X = cov(C, s):  X − s F X Fᵀ = C.
package dlqr
