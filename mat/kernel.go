package mat

// A path is a set of kernels. The portable one is the reference, and each
// assembly kernel is tested against its twin there.
type path uint8

const (
	portable path = iota
	neon
	avx2
	avx512 // for products; the rest is avx2
)

// KernelPath names the code that products run on this machine: "portable",
// "neon", "avx2" or "avx512". It is chosen at start-up, from the CPU's
// features. The build tag purego leaves all assembly out, and noavx512 stops
// at AVX2.
func KernelPath() string { return fastest.String() }

func (k path) String() string {
	return [...]string{portable: "portable", neon: "neon", avx2: "avx2", avx512: "avx512"}[k]
}
