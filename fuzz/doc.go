// Package fuzz generates hard cases for the kernel: LAPACK's test matrices,
// the DTLEX Lyapunov equations, awkward closed loops and whole problems. Its
// tests judge the kernel on them with the oracles of
// [example.com/mvlqr/dlqr/audit/oracle].
//
// The seeded property tests run with go test. A native fuzz target runs with
//
//	go test ./fuzz -run '^$' -fuzz FuzzSchur
//
// Only tests and benchmarks should import this package.
package fuzz
