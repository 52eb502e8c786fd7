package main

import (
	"errors"
	"os"
	"slices"
	"strings"
)

// A field is all the competitors.
type field struct {
	peers    []*worker // one for each set of OpenBLAS kernels; the first also runs our side
	portable *worker   // built with -tags purego, when a row first needs it
}

// An openBLASKernel is a value of OPENBLAS_CORETYPE.
type openBLASKernel struct {
	name    string
	feature string // that the CPU must have
	width   string // our kernel path with vectors as wide
}

// OpenBLAS falls back to slow kernels on a CPU newer than itself, so these are
// tried beside its own choice. Its Zen and Cooperlake have the same dgemm.
var openBLASKernels = []openBLASKernel{
	{"SkylakeX", "avx512vl", "avx512"},
	{"Haswell", "avx2", "avx2"},
}

// start enters a peer with the kernels that OpenBLAS picks, and one for each of
// the other sets that this CPU can run.
func (f *field) start(others []openBLASKernel) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	features := strings.Fields(cpuInfo("flags"))
	names := []string{""}
	for _, k := range others {
		if slices.Contains(features, k.feature) {
			names = append(names, k.name)
		}
	}
	for _, name := range names {
		if len(f.peers) > 0 && f.peers[0].PeerKernel == name {
			continue
		}
		w, err := startWorker(name, self)
		if err != nil {
			return err
		}
		f.peers = append(f.peers, w)
	}
	return nil
}

func (f *field) stop() (err error) {
	for _, w := range append(f.peers, f.portable) {
		if w != nil {
			err = errors.Join(err, w.stop())
		}
	}
	return err
}

// ours returns the worker that runs our side of a row.
func (f *field) ours(r row) (w *worker, err error) {
	if !r.portable {
		return f.peers[0], nil
	}
	if f.portable == nil {
		f.portable, err = startWorker("", "go", "run", "-tags", "purego", "example.com/mvlqr/bench/peers")
	}
	return f.portable, err
}

// rivals returns the workers that run the peer's side of a row.
func (f *field) rivals(r row, ours *worker) []*worker {
	for _, k := range openBLASKernels {
		for _, w := range f.peers {
			if r.sameWidth && k.width == ours.OurKernel && k.name == w.PeerKernel {
				return []*worker{w}
			}
		}
	}
	return f.peers
}

// cpuInfo returns the value of a key in /proc/cpuinfo, or "" if there is none.
func cpuInfo(key string) string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
