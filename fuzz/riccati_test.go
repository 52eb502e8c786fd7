package fuzz_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

func TestRiccatiFaults(t *testing.T) { checkRiccatiCorpus(t, "testdata/corpus/faults", "lqr_", 9) }

func TestRiccatiDAREX(t *testing.T) {
	checkRiccatiCorpus(t, riccatiFolder(t, "riccati"), "darex_", 21)
}

func TestRiccatiCAREX(t *testing.T) {
	checkRiccatiCorpus(t, riccatiFolder(t, "../cases/riccati_continuous"), "carex_", 18)
}

// riccatiFolder returns a path from the folder that MVLQR_CORPUS names, or skips the test.
func riccatiFolder(t *testing.T, path string) string {
	root := os.Getenv("MVLQR_CORPUS")
	if _, err := os.Stat(filepath.Join(root, path)); root == "" || err != nil {
		t.Skipf("it needs SLICOT's published examples in $MVLQR_CORPUS/%s", path)
	}
	return filepath.Join(root, path)
}

// riccatiRefusals gives the errors that have each meaning in a WANT.json. It leaves
// out the refusals that a WANT.json allows, but that the solver does not need.
var riccatiRefusals = map[string]error{
	"indefinite cost":                                 mat.ErrNotDefinite,
	"no stabilising solution, or singular R":          dlqr.ErrUncostedMode,
	"not stabilisable":                                dlqr.ErrNotStabilizable,
	"no stabilising solution":                         dlqr.ErrUncostedMode,
	"its closed-loop poles are on the imaginary axis": dlqr.ErrUncostedMode,
}

func checkRiccatiCorpus(t *testing.T, folder, prefix string, count int) {
	var wants map[string]struct {
		P, K      [][]float64
		Tolerance float64 `json:"rel_tol"`
		Error     string
		MayRefuse string `json:"may_refuse"`
	}
	text, err := os.ReadFile(filepath.Join(folder, "WANT.json"))
	if err = errors.Join(err, json.Unmarshal(text, &wants)); err != nil {
		t.Fatal(err)
	}
	for name, want := range wants {
		if !strings.HasPrefix(name, prefix) {
			continue
		}
		count--
		t.Run(name, func(t *testing.T) {
			f := readProblemFile(t, filepath.Join(folder, name+".json"))
			p := &dlqr.Problem{A: f.A, B: f.B, Q: f.Q, R: f.R, N: f.N, Gamma: 1, Indefinite: true}
			if f.Continuous {
				p.Time = dlqr.Continuous{}
			}
			k, cost, err := dlqr.LQR(p)
			if want.Error != "" || err != nil {
				if err == nil || !errors.Is(err, riccatiRefusals[want.Error+want.MayRefuse]) {
					t.Errorf("error %v, want %q", err, want.Error)
				}
				return
			}
			miss := oracle.RelativeError(cost, mat.FromRows(want.P))
			if want.K != nil {
				miss = max(miss, oracle.RelativeError(k, mat.FromRows(want.K)))
			}
			if t.Logf("%s: error %.2g, limit %g", name, miss, want.Tolerance); !(miss <= want.Tolerance) {
				t.Fail()
			}
		})
	}
	if count != 0 {
		t.Errorf("%d cases are missing", count)
	}
}

func regulatorLoop(p *dlqr.Problem, k *mat.Dense) *mat.Dense {
	f := p.A.Clone()
	mat.AddMul(f, 1, p.B, k)
	return f
}

// magnitudes returns |a|, raised to where underflow is no more than rounding.
func magnitudes(a *mat.Dense) *mat.Dense {
	a = a.Clone()
	for i, v := range a.Data {
		a.Data[i] = math.Abs(v) + 0x1p-1022
	}
	return a
}

// bellmanResidual returns the residual of the optimality conditions
//
//	[I Kᵀ; 0 I] ([Q N; Nᵀ R] + γ [A B]ᵀP [A B]) [I; K] = [P; 0]
//
// relative to the size of their terms: P is the cost of K, and K is the best gain
// for P. In continuous time [I 0]ᵀP [A − βI/2, B] and its transpose take the place
// of the term in γ, and the right side is 0. It is NaN if the terms overflow.
func bellmanResidual(p *dlqr.Problem, k, cost *mat.Dense) float64 {
	n, m := p.B.Rows, p.B.Cols
	weight, plant, policy, want := mat.New(n+m, n+m), mat.New(n, n+m), mat.New(n+m, n), mat.New(n+m, n)
	place := func(dst *mat.Dense, i, j int, a *mat.Dense) {
		block := dst.View(i, j, a.Rows, a.Cols)
		block.Copy(a)
	}
	place(weight, 0, 0, p.Q)
	place(weight, n, n, p.R)
	if p.N != nil {
		place(weight, 0, n, p.N)
		place(weight, n, 0, transposed(p.N))
	}
	place(plant, 0, 0, p.A)
	place(plant, 0, n, p.B)
	place(policy, 0, 0, mat.Identity(n))
	place(policy, n, 0, k)
	beta, continuous := p.DiscountRate()
	if a := plant.View(0, 0, n, n); continuous {
		a.AddDiagonal(-beta / 2)
	} else {
		place(want, 0, 0, cost)
	}
	curvature := func(weight, plant, cost *mat.Dense) *mat.Dense {
		sum := weight.Clone()
		if top := sum.View(0, 0, n, n+m); continuous {
			mat.AddMul(&top, 2, cost, plant)
			sum.Symmetrize()
		} else {
			mat.AddMulAtB(sum, p.Gamma, plant, product(cost, plant))
		}
		return sum
	}
	residual := product(curvature(weight, plant, cost), policy)
	residual.AddScaled(-1, want)
	entries := magnitudes(cost)
	for i := 0; continuous && i < n; i++ { // a fast oscillator's P_ij is all but 0, and known only beside P_ii and P_jj
		for j := range n {
			entries.Row(i)[j] += eps * math.Sqrt(math.Abs(cost.At(i, i))) * math.Sqrt(math.Abs(cost.At(j, j)))
		}
	}
	sizes := curvature(magnitudes(weight), magnitudes(plant), entries)
	// Each input's row is taken in the units that make it as dear as the dearest state.
	states, left := sizes.View(0, 0, n, n), mat.Identity(n+m)
	place(left, 0, n, transposed(k))
	for i := n; i < n+m; i++ {
		left.Set(i, i, math.Sqrt(states.NormMax())/math.Sqrt(sizes.At(i, i)))
	}
	return product(left, residual).NormMax() / max(product(magnitudes(left), sizes, magnitudes(policy)).NormMax(), 0x1p-900)
}

// randomRegulator draws B, and a joint weight of the given rank beside R = I.
func randomRegulator(r *rand.Rand, a *mat.Dense, m, rank int) *dlqr.Problem {
	n := a.Rows
	joint := fuzz.Semidefinite(r, n+m, rank)
	q, cross, weight := joint.View(0, 0, n, n), joint.View(0, n, n, m), joint.View(n, n, m, m)
	weight.AddDiagonal(1)
	return &dlqr.Problem{A: a, B: fuzz.Gaussian(r, n, m), Q: &q, N: &cross, R: &weight, Gamma: 1}
}

// inCoordinates returns p for the state z, where x = S z and z = inverse·x.
func inCoordinates(p *dlqr.Problem, s, inverse *mat.Dense) *dlqr.Problem {
	moved := &dlqr.Problem{A: product(inverse, p.A, s), B: product(inverse, p.B), Q: product(transposed(s), p.Q, s), R: p.R}
	moved.Gamma, moved.Time, moved.Indefinite = p.Gamma, p.Time, p.Indefinite
	if p.N != nil {
		moved.N = product(transposed(s), p.N)
	}
	return moved
}

// randomUnits returns a diagonal matrix that spans up to the given decades, and
// its inverse.
func randomUnits(r *rand.Rand, n int, decades float64) (s, inverse *mat.Dense) {
	s, inverse = mat.New(n, n), mat.New(n, n)
	for i := range n {
		unit := math.Pow(10, decades*(r.Float64()-0.5))
		s.Set(i, i, unit)
		inverse.Set(i, i, 1/unit)
	}
	return s, inverse
}

// checkRegulator demands a stabilising solution whose residual is within limit.
func checkRegulator(t *testing.T, name string, p *dlqr.Problem, k, cost *mat.Dense, limit float64) float64 {
	t.Helper()
	if !k.IsFinite() || !cost.IsFinite() {
		t.Fatalf("%s: K = %v and P = %v with no error", name, k.ToRows(), cost.ToRows())
	}
	residual := bellmanResidual(p, k, cost)
	if residual > limit {
		t.Errorf("%s: the residual is %.3g", name, residual)
	}
	return residual
}

func checkStabilizes(t *testing.T, name string, p *dlqr.Problem, k *mat.Dense) {
	t.Helper()
	_, form, err := schur.Decompose(regulatorLoop(p, k))
	if err != nil || !(math.Sqrt(p.Gamma)*schur.SpectralRadius(form) < 1) {
		t.Errorf("%s: the gain does not stabilise (%v)", name, err)
	}
}

func TestRiccatiSolvesHardPlants(t *testing.T) {
	variants := []struct {
		name   string
		change func(*dlqr.Problem)
	}{
		{"plain", func(*dlqr.Problem) {}},
		{"unstable", func(p *dlqr.Problem) { p.A.Scale(1.6); p.Gamma = 0.9 }},
		{"unstable with no cost", func(p *dlqr.Problem) { p.A.Scale(1.6); p.Q.Zero(); p.N = nil }},
		{"cheap control", func(p *dlqr.Problem) { p.R.Scale(1e-10); p.N = nil }},
		{"dear control", func(p *dlqr.Problem) { p.A.Scale(1.2); p.R.Scale(1e12) }},
	}
	var worst record
	for kind, family := range fuzz.ClosedLoops() {
		if family.Name == "badly-scaled" { // B and Q must share its units: see TestRiccatiIgnoresUnits
			continue
		}
		r := fuzz.Rand(uint64(kind))
		for draw := range effort(200, 20) {
			n, variant := 1+r.IntN(12), variants[draw%len(variants)]
			name := fmt.Sprintf("%s, %s, n = %d, draw %d", family.Name, variant.name, n, draw)
			p := randomRegulator(r, family.Generate(r, n), (n+2)/3, 1+r.IntN(2*n))
			variant.change(p)
			k, cost, err := dlqr.LQR(p)
			if err != nil {
				// With no cost, the loop mirrors a Jordan block near the circle to just
				// inside it. That makes the equation singular to working precision.
				singular := family.Name == "defective" && p.Q.NormMax() == 0 && math.Abs(math.Abs(p.A.Trace())/float64(n)-1) < 0.1
				if !singular || !errors.Is(err, mat.ErrNoConvergence) {
					t.Errorf("%s: %v", name, err)
				}
				continue
			}
			worst.note(checkRegulator(t, name, p, k, cost, oracle.ScoreLimit*eps), name)
			checkStabilizes(t, name, p, k)
		}
	}
	t.Logf("worst residual %v", worst)
}

func TestRiccatiIgnoresUnits(t *testing.T) {
	r := fuzz.Rand(3)
	var worst record
	for draw := range effort(150, 15) {
		n := 1 + r.IntN(10)
		p := randomRegulator(r, scaled(fuzz.Gaussian(r, n, n), 1/math.Sqrt(float64(n))), (n+2)/3, 1+r.IntN(2*n))
		if draw%3 == 0 {
			p.Q.Zero()
			p.N = nil
		}
		s, inverse := randomUnits(r, n, 12)
		_, want, err := dlqr.LQR(p)
		_, got, movedErr := dlqr.LQR(inCoordinates(p, s, inverse))
		if err = errors.Join(err, movedErr); err != nil {
			t.Errorf("draw %d: %v", draw, err)
			continue
		}
		worst.note(oracle.RelativeError(product(inverse, got, inverse), want), fmt.Sprint("draw ", draw))
	}
	if t.Logf("worst change in P %v", worst); worst.value > 1e-10 {
		t.Fail()
	}
}

// hiddenModePlant returns a plant whose first states follow block. They neither
// feed the others nor cost anything or, if unreachable, nothing feeds them.
func hiddenModePlant(r *rand.Rand, block *mat.Dense, others int, unreachable bool) *dlqr.Problem {
	hidden, n := block.Rows, block.Rows+others
	p := randomRegulator(r, scaled(fuzz.Gaussian(r, n, n), 0.8/math.Sqrt(float64(n))), hidden, n)
	for i := range hidden {
		for j := range n {
			if unreachable {
				p.A.Set(i, j, 0)
				clear(p.B.Row(i))
			} else {
				p.A.Set(j, i, 0)
				p.Q.Set(i, j, 0)
				p.Q.Set(j, i, 0)
				clear(p.N.Row(i))
			}
		}
	}
	corner := p.A.View(0, 0, hidden, hidden)
	corner.Copy(block)
	return p
}

var hiddenModes = []struct {
	eigenvalue complex128
	block      [][]float64
}{
	{1, [][]float64{{1}}},
	{-1, [][]float64{{-1}}},
	{1, [][]float64{{1, 0}, {0, 1}}},
	{1, [][]float64{{1, 1}, {0, 1}}},
	{1, [][]float64{{1, 0.5, 0}, {0, 1, 0.5}, {0, 0, 1}}},
	{0.6 + 0.8i, [][]float64{{0.6, 0.8}, {-0.8, 0.6}}},
}

// disguised returns p after a rotation of its states, in units up to 14 decades apart.
func disguised(r *rand.Rand, p *dlqr.Problem) *dlqr.Problem {
	u := fuzz.Orthogonal(r, p.A.Rows)
	s, inverse := randomUnits(r, p.A.Rows, 14)
	return inCoordinates(p, product(u, s), product(inverse, transposed(u)))
}

// checkHiddenMode demands the verdict on a mode that lies the given distance beyond
// the boundary, and that an error names it. It returns the gain, if there is one.
func checkHiddenMode(t *testing.T, name string, p *dlqr.Problem, unreachable bool, beyond float64, eigenvalue complex128, tolerance float64) (k, cost *mat.Dense) {
	t.Helper()
	var want error
	switch {
	case unreachable && beyond >= 0:
		want = dlqr.ErrNotStabilizable
	case beyond == 0:
		want = dlqr.ErrUncostedMode
	}
	k, cost, err := dlqr.LQR(p)
	var named *dlqr.ModeError
	if !errors.Is(err, want) || err != nil && !(errors.As(err, &named) && cmplx.Abs(named.Eigenvalue-eigenvalue) <= tolerance) {
		t.Errorf("%s, n = %d, unreachable %t: error %v, want %v at %v", name, p.A.Rows, unreachable, err, want, eigenvalue)
	}
	return k, cost
}

func TestRiccatiNamesHiddenModes(t *testing.T) {
	r := fuzz.Rand(4)
	for draw := range effort(360, 54) {
		mode, size := hiddenModes[draw%6], []float64{1, 1.5, 0.98}[draw/6%3]
		unreachable := draw/18%2 == 0
		p := hiddenModePlant(r, scaled(mat.FromRows(mode.block), size), r.IntN(20), unreachable)
		if draw/36%2 == 0 {
			p = disguised(r, p)
		}
		name := fmt.Sprintf("draw %d, %g × %v", draw, size, mode.block)
		if k, cost := checkHiddenMode(t, name, p, unreachable, size-1, complex(size, 0)*mode.eigenvalue, 1e-7); k != nil {
			checkRegulator(t, name, p, k, cost, oracle.ScoreLimit*eps)
		}
	}
}

func TestBellmanResidualRejectsWrongSolutions(t *testing.T) {
	r := fuzz.Rand(5)
	p := randomRegulator(r, fuzz.Gaussian(r, 3, 3), 2, 5)
	p.Gamma = 0.999
	for name, change := range map[string]func(*dlqr.Problem){
		"γ² for γ":      func(p *dlqr.Problem) { p.Gamma *= p.Gamma },
		"Aᵀ for A":      func(p *dlqr.Problem) { p.A = transposed(p.A) },
		"no cross term": func(p *dlqr.Problem) { p.N = nil },
	} {
		wrong := *p
		change(&wrong)
		k, cost, err := dlqr.LQR(&wrong)
		if err != nil || !(bellmanResidual(p, k, cost) > 1e-6) {
			t.Errorf("%s was not rejected (%v)", name, err)
		}
	}
	k, cost, err := dlqr.LQR(inContinuousTime(p))
	stopOn(t, err)
	if p.Time = (dlqr.Continuous{}); !(bellmanResidual(p, k, cost) > 1e-6) {
		t.Error("a wrong discount rate was not rejected")
	}
}

// regulator decodes a plant with the cost ‖C x + D u‖² + ‖E u‖², so that most inputs are valid.
func (in *input) regulator() *dlqr.Problem {
	n, m := 1+in.choice(8), 1+in.choice(3)
	p := &dlqr.Problem{A: in.matrix(n, n), B: in.matrix(n, m), Gamma: pick(in, 1, 1, 0.999, 0.9, 0.25, 1e-9)}
	outputs := 1 + in.choice(n)
	c, d, e := in.matrix(outputs, n), in.matrix(outputs, m), in.matrix(m, m)
	p.Q, p.R = product(transposed(c), c), product(transposed(e), e)
	p.R.AddDiagonal(pick(in, 1, 0, 1e-8, 1e8))
	if in.choice(2) == 1 {
		p.N = product(transposed(c), d)
		mat.AddMulAtB(p.R, 1, d, d)
	}
	return p
}

// checkAnyRegulator demands a solution, or an error of some kind that blames no stable mode.
func checkAnyRegulator(t *testing.T, p *dlqr.Problem, stable func(complex128) bool) {
	t.Helper()
	n, m := p.B.Rows, p.B.Cols
	k, cost := poisoned(m, n), poisoned(n, n)
	var kind mat.Kind
	var mode *dlqr.ModeError
	switch err := dlqr.NewRiccati(n, m).Solve(k, cost, p); {
	case err == nil:
		checkRegulator(t, "the solution", p, k, cost, 1e-6)
	case errors.As(err, &mode) && stable(mode.Eigenvalue):
		t.Errorf("a stable mode is blamed: %v", err)
	case !errors.As(err, &kind):
		t.Errorf("an error of no kind: %v", err)
	}
	if t.Failed() {
		t.Logf("A = %v\nB = %v\nQ = %v\nR = %v\nN = %v\nγ = %g, %+v\nK = %v\nP = %v",
			p.A.ToRows(), p.B.ToRows(), p.Q.ToRows(), p.R.ToRows(), p.N, p.Gamma, p.Time, k.ToRows(), cost.ToRows())
	}
}

func FuzzRiccati(f *testing.F) {
	for _, data := range randomInputs(200, 400) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		p := in.regulator()
		checkAnyRegulator(t, p, func(mode complex128) bool { return !(math.Sqrt(p.Gamma)*cmplx.Abs(mode) > 1-1e-6) })
	})
}

// Fast sampling puts every eigenvalue of a chain of integrators at 1, where the
// cost of the first state sees the last only faintly. No mode is hidden.
func TestRiccatiSolvesFastSampledChains(t *testing.T) {
	for n := 1; n <= 8; n++ {
		for _, dt := range []float64{1, 1e-2, 1e-4, 1e-6} {
			a, b, q := mat.New(n, n), mat.New(n, 1), mat.New(n, n)
			for i := 1; i < n; i++ {
				a.Set(i-1, i, 1)
			}
			b.Set(n-1, 0, 1)
			q.Set(0, 0, 1)
			a, b, err := dlqr.Sample(a, b, dt)
			p, name := &dlqr.Problem{A: a, B: b, Q: q, R: mat.Identity(1), Gamma: 1}, fmt.Sprintf("n = %d, dt = %g", n, dt)
			k, cost, lqrErr := dlqr.LQR(p)
			if err = errors.Join(err, lqrErr); err != nil {
				t.Errorf("%s: %v", name, err)
				continue
			}
			checkRegulator(t, name, p, k, cost, oracle.ScoreLimit*eps)
			checkStabilizes(t, name, p, k)
		}
	}
}
