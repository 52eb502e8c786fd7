// Package bench holds the benchmarks of the kernel:
//
//	go test -run '^$' -bench . ./bench
//
// The module in bench/peers times the same inputs beside SLICOT and OpenBLAS.
package bench
