package problemfile_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

func readExample(t *testing.T, name string) *problemfile.File {
	t.Helper()
	text, err := problemfile.Example(name)
	if err != nil || !json.Valid(text) {
		t.Fatalf("%s is not strict JSON: %v", name, err)
	}
	return mustRead(t, string(text))
}

func TestExamplesAreWholeProblems(t *testing.T) {
	for _, name := range problemfile.Examples() {
		f := readExample(t, name)
		mustProblem(t, f)
		if f.Alpha == nil || f.Name == "" || f.Description == "" {
			t.Errorf("%s lacks alpha, a name or a description", name)
		}
	}
	_, err := problemfile.Example("boat")
	wantError(t, "boat", err, "choose steering")
}

type vector [3]float64

func cross(a, b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// quadrotorRates gives the Newton–Euler equations of a rigid quadrotor, with the
// constants that the example states. z holds its 12 states and then its 4 inputs.
//
//	m v̇ = T·(the body's z axis) − m g ẑ − drag·v
//	I ω̇ = Σ (rᵢ × Tᵢ ẑ ± reaction·Tᵢ ẑ) − ω × I ω
//
// The attitude is yaw, then pitch, then roll.
func quadrotorRates(z []float64) []float64 {
	const mass, gravity, arm, drag, reaction = 1.25, 9.81, 0.2, 0.25, 0.02
	inertia := vector{0.01, 0.01, 0.02}
	rotors := [4]vector{{arm, 0, 0}, {0, arm, 0}, {-arm, 0, 0}, {0, -arm, 0}}
	spins := [4]float64{1, -1, 1, -1}

	velocity, omega, inputs := vector(z[6:9]), vector(z[9:12]), z[12:]
	sinRoll, cosRoll := math.Sincos(z[3])
	sinPitch, cosPitch := math.Sincos(z[4])
	sinYaw, cosYaw := math.Sincos(z[5])

	thrust := 0.0
	torque := cross(vector{inertia[0] * omega[0], inertia[1] * omega[1], inertia[2] * omega[2]}, omega)
	for i, u := range inputs {
		lift := mass*gravity/4 + u
		moment := cross(rotors[i], vector{0, 0, lift})
		thrust += lift
		torque = vector{torque[0] + moment[0], torque[1] + moment[1], torque[2] + spins[i]*reaction*lift}
	}

	up := vector{cosYaw*sinPitch*cosRoll + sinYaw*sinRoll, sinYaw*sinPitch*cosRoll - cosYaw*sinRoll, cosPitch * cosRoll}
	var acceleration, spinUp vector
	for i := range 3 {
		acceleration[i] = (thrust*up[i] - drag*velocity[i]) / mass
		spinUp[i] = torque[i] / inertia[i]
	}
	acceleration[2] -= gravity

	yawRate := (omega[1]*sinRoll + omega[2]*cosRoll) / cosPitch
	angleRates := []float64{omega[0] + yawRate*sinPitch, omega[1]*cosRoll - omega[2]*sinRoll, yawRate}
	return slices.Concat(velocity[:], angleRates, acceleration[:], spinUp[:])
}

func TestQuadrotorIsNewtonEulerLinearisedAtHover(t *testing.T) {
	const step = 1e-5
	if rates := quadrotorRates(make([]float64, 16)); mat.Wrap(1, 12, rates).NormMax() > 1e-13 {
		t.Fatalf("hover is no equilibrium: %v", rates)
	}
	f := readExample(t, "quadrotor")
	for j := range 16 {
		ahead, behind := make([]float64, 16), make([]float64, 16)
		ahead[j], behind[j] = step, -step
		for i := range 12 {
			got := slices.Concat(f.A.Row(i), f.B.Row(i))[j]
			want := (quadrotorRates(ahead)[i] - quadrotorRates(behind)[i]) / (2 * step)
			if math.Abs(got-want) > 1e-7 {
				t.Errorf("[A B] has %v in row %d, column %d, want %v", got, i+1, j+1, want)
			}
		}
	}
}

// The crane's matrices must solve the equations of its trolley and its load, for small angles:
//
//	M ẍ = u + friction − b ẋ + m g θ          m (ẍ + l θ̈) = wind − m g θ
func TestCranesObeyNewtonsLaws(t *testing.T) {
	const trolley, load, rope, drag, gravity = 1000, 250, 10, 500, 9.81
	state, u, wind, friction := []float64{0.3, -0.7, 0.02, 0.05}, 400.0, 60.0, -900.0
	for _, name := range []string{"crane", "crane-sensors"} {
		f, rates := readExample(t, name), mat.New(4, 1)
		mat.Mul(rates, f.A, mat.Wrap(4, 1, state))
		mat.AddMul(rates, u, f.B, mat.Identity(1))
		mat.AddMul(rates, 1, f.G, mat.Wrap(2, 1, []float64{wind, friction}))
		pull, r := load*gravity*state[2], rates.Data
		off := mat.Diagonal(r[0]-state[1], r[2]-state[3], trolley*r[1]-(u+friction-drag*state[1]+pull), load*(r[1]+rope*r[3])-(wind-pull))
		if off.NormMax() > 1e-10 {
			t.Errorf("%s: the equations are off by %v", name, off.ToRows())
		}
	}
}
