// Package opt finds the feedback gain that best trades the mean of a regulator's
// cost against its variance, for any clock and feedback of a [dlqr.Problem]. It minimises
//
//	J(K) = mean + α·variance,
//
// or the largest J of the problem's Plants, within its Limits. A barrier keeps every iterate's
// poles inside a radius: the search's own, or the paper's of [dlqr.Objective]. J is not convex,
// so the result is a local minimum, and some plants have more than one. The cost must not be Indefinite.
//
// [MeanVariance] does it all in one call. [Budget] and [LeastCVaR] find α too. A
// [Solver] works without allocating, to retune a controller as it runs. [Frontier]
// sweeps α, [Sensitivity] sweeps μ, and [LEQG] minimises the exponential objective instead.
package opt
