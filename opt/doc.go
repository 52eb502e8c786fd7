// Package opt finds the feedback gain that best trades the mean of a regulator's
// cost against its variance, for any clock and feedback of a [dlqr.Problem]. It minimises
//
//	J_μ(K) = mean + α·variance + μ·barrier,
//
// where the barrier keeps every closed-loop pole inside a radius: see
// [dlqr.Objective]. Every iterate is inside it. J_μ is not convex, so the result
// is a stationary point, and some plants have more than one. The cost must not be Indefinite.
//
// [MeanVariance] does it all in one call. [Budget] and [LeastCVaR] find α too. A
// [Solver] works without allocating, to retune a controller as it runs. [Frontier]
// sweeps α, [Sensitivity] sweeps μ, and [LEQG] minimises the exponential objective instead.
package opt
