// Package oracle holds slow, independent ways to find what the kernel computes:
// residual scores, finite differences, invariances, and figures in 256-bit
// arithmetic, from a [Model] that it builds by itself out of the problem's own numbers.
//
// It takes the kernel's types as plain data and uses none of its solvers or
// products, so a fault there cannot hide by occurring here too. The kernel's
// Kalman gain serves only as the start of an iteration. Package audit applies
// these oracles to one problem, and package fuzz to thousands.
package oracle
