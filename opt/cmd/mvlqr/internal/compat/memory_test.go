package compat

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/schur"
)

// .ci/record compiles this file against each release, so it uses the first one's API alone.

var recordTo = flag.String("record", "", "write the memory counts to this file")

// A kind turns the paper's problem into another. The files kinds_RELEASE_test.go
// add those that each release brought.
type kind struct {
	name  string
	apply func(p *dlqr.Problem, n, m int)
}

var kinds = []kind{{"the paper's case", func(*dlqr.Problem, int, int) {}}}

// A series is one memory query, over a range of sizes.
type series struct {
	name  string
	sizes []int
	count func(n int) int
}

func upTo(last int, beyond ...int) (sizes []int) {
	for n := 1; n <= last; n++ {
		sizes = append(sizes, n)
	}
	return append(sizes, beyond...)
}

var zeros = make([]float64, 2000*2000)

// blank returns a matrix of which only the shape matters.
func blank(rows, cols int) *mat.Dense { return mat.Wrap(rows, cols, zeros[:rows*cols]) }

func problem(k kind, n, m int) *dlqr.Problem {
	p := &dlqr.Problem{A: blank(n, n), B: blank(n, m), Q: blank(n, n), R: blank(m, m), Sigma: blank(n, n), X0: zeros[:n], Gamma: 0.9}
	k.apply(p, n, m)
	return p
}

func everySeries() []series {
	every := upTo(1000)
	all := []series{
		{"mat.LUMemory", every, mat.LUMemory},
		{"schur.SolverMemory", every, schur.SolverMemory},
		{"schur.BalancerMemory", every, schur.BalancerMemory},
		{"lyap.SolverMemory", every, lyap.SolverMemory},
		{"lyap.TriangularMemory", every, lyap.TriangularMemory},
		{"lyap.EstimatorMemory", every, lyap.EstimatorMemory},
		{"lyap.KroneckerMemory", upTo(lyap.MaxKronecker), lyap.KroneckerMemory},
	}
	for _, inputs := range []struct {
		name string
		of   func(n int) int
	}{
		{"1 input", func(int) int { return 1 }},
		{"n/3 inputs", func(n int) int { return (n + 2) / 3 }},
		{"n inputs", func(n int) int { return n }},
		{"2n inputs", func(n int) int { return 2 * n }},
	} {
		all = append(all, series{"dlqr.RiccatiMemory, " + inputs.name, every, func(n int) int { return dlqr.RiccatiMemory(n, inputs.of(n)) }})
		for _, k := range kinds {
			for _, query := range problemQueries {
				all = append(all, series{query.name + ", " + k.name + ", " + inputs.name, problemSizes,
					func(n int) int { return query.count(problem(k, n, inputs.of(n))) }})
			}
		}
	}
	return all
}

// problemSizes has every small size, and then both sides of the powers of two at which blocking changes.
var problemSizes = upTo(34, 40, 47, 48, 49, 63, 64, 65, 75, 96, 100, 127, 128, 129, 200, 255, 256, 257, 500, 513, 1000)

var problemQueries = []struct {
	name  string
	count func(*dlqr.Problem) int
}{
	{"dlqr.EvaluatorMemory", dlqr.EvaluatorMemory},
	{"dlqr.SimulatorMemory", dlqr.SimulatorMemory},
	{"dlqr.LEQGMemory", dlqr.LEQGMemory},
	{"dlqr.DistributionMemory of order 0", func(p *dlqr.Problem) int { return dlqr.DistributionMemory(p, 0) }},
	{"dlqr.DistributionMemory of order 4", func(p *dlqr.Problem) int { return dlqr.DistributionMemory(p, 4) }},
	{"dlqr.DistributionMemory of order 30", func(p *dlqr.Problem) int { return dlqr.DistributionMemory(p, 30) }},
	{"opt.SolverMemory", opt.SolverMemory},
}

// writeCounts writes a line for each series: its name, a colon, and its counts.
func writeCounts(path string) error {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	for _, s := range everySeries() {
		line := []byte(s.name + ":")
		for _, n := range s.sizes {
			line = fmt.Append(line, " ", s.count(n))
		}
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	if err := w.Close(); err != nil {
		return err
	}
	return os.WriteFile(path, packed.Bytes(), 0o644)
}

// leastCounts returns, for each series and size, the least count of any release.
// A count of 0 is a refusal, and promises nothing.
func leastCounts(t *testing.T) map[string][]int {
	paths, _ := filepath.Glob("testdata/*/memory*.txt.gz")
	least := map[string][]int{}
	for _, path := range paths {
		for line := range strings.Lines(unpack(t, path)) {
			name, counts, _ := strings.Cut(line, ":")
			for i, word := range strings.Fields(counts) {
				count, err := strconv.Atoi(word)
				if err != nil {
					t.Fatal(err)
				}
				if i == len(least[name]) {
					least[name] = append(least[name], count)
				} else if was := least[name][i]; was == 0 || 0 < count && count < was {
					least[name][i] = count
				}
			}
		}
	}
	return least
}

func unpack(t *testing.T, path string) string {
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// An array that was large enough for any release still is.
func TestMemoryCountsHaveNotGrown(t *testing.T) {
	if *recordTo != "" {
		if err := writeCounts(*recordTo); err != nil {
			t.Fatal(err)
		}
		return
	}
	least := leastCounts(t)
	for _, s := range everySeries() {
		if len(least[s.name]) != len(s.sizes) {
			t.Errorf("%s: no release has recorded these sizes", s.name)
			continue
		}
		var over []string
		for i, n := range s.sizes {
			if count, was := s.count(n), least[s.name][i]; was > 0 && count > was {
				over = append(over, fmt.Sprintf("n = %d: %d > %d", n, count, was))
			}
		}
		if len(over) > 0 {
			t.Errorf("%s: over at %d of %d sizes, from %s to %s", s.name, len(over), len(s.sizes), over[0], over[len(over)-1])
		}
	}
}
