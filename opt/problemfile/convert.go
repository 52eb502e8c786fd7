package problemfile

import (
	"cmp"

	"example.com/mvlqr/mat"
)

// convert returns the file, with its numeric fields filled. A sets the number of states, and B that of inputs.
func (d *decoder) convert() (*File, error) {
	f, a := d.file, d.arrays["A"]
	switch {
	case a == nil:
		return nil, f.require("A")
	case a.rows != a.cols:
		return nil, blame(a.wrongShape("square, as a list of rows"), "A")
	}
	n := a.rows
	f.A = d.matrix("A", n, n, "states × states")
	d.convertInterval()
	d.convertSensors(n)
	d.convertNoise(n)
	d.convertInputs(n)
	f.Q = d.weight("Q", n, "states × states")
	f.X0Covariance = d.weight("x0_covariance", n, "states × states")
	f.X0, f.NoiseMean = d.vector("x0", n), d.vector("noise_mean", n)
	f.Gamma, f.Alpha, f.Mu = d.number("gamma"), d.number("alpha"), d.number("mu")
	f.Radius, f.DOF = d.number("radius"), d.number("dof")
	f.DiscountTime, f.Decay = d.number("discount_time"), d.number("decay")
	f.X0Set, f.Samples = d.points("x0_set", n), d.points("samples", n)
	for _, step := range []func() error{f.checkRivals, d.convertNames, d.convertGain, d.convertLimits, d.convertPlants} {
		if d.err == nil {
			d.err = step()
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	if f.Alpha == nil && (f.Limits != nil || f.Plants != nil) {
		f.Alpha = new(float64)
	}
	f.repair()
	return f, nil
}

// fail keeps the first error of the conversion, and the keys that it is laid to.
func (d *decoder) fail(err error, keys ...string) { d.err = cmp.Or(d.err, blame(err, keys...)) }

func (d *decoder) convertInterval() {
	switch dt := d.number("dt"); {
	case dt == nil:
		d.file.Continuous = d.time == continuous
	case d.time == "":
		d.fail(d.arrays["dt"].errorf(`dt needs "time": "continuous" if A and B are to be sampled, or "time": "discrete" if they are in steps already`), "dt")
	case *dt <= 0:
		d.fail(d.arrays["dt"].errorf("dt must be positive, not %v", *dt), "dt")
	case d.time == continuous:
		d.file.DT = *dt
	default:
		d.file.StepLength = *dt
	}
}

// convertSensors fills C and V.
func (d *decoder) convertSensors(n int) {
	f, c, v := d.file, d.arrays["C"], d.arrays["V"]
	if f.Feedback == stateFeedback {
		if v != nil {
			f.remarkf(ForRegulator, `V is not used, and there is no filter: feedback is "state"`)
		}
		return
	}
	d.fail(checkSensors(f.Feedback, c != nil, v != nil, c != nil && c.rows == n), "C", "V", "feedback")
	if c != nil {
		p := c.outputs(n)
		f.C = d.matrix("C", p, n, "sensors × states")
		f.V = d.weight("V", p, "sensors × sensors")
	}
}

// convertNoise fills Sigma, G, W and NoiseTime.
func (d *decoder) convertNoise(n int) {
	f, q := d.file, n
	f.Sigma = d.weight("Sigma", n, "states × states")
	if d.arrays["G"] == nil {
		f.W = d.weight("W", n, "states × states where there is no G")
	} else {
		q = d.columns("G", "W", n)
		f.G = d.matrix("G", n, q, "states × disturbances")
		f.W = d.weight("W", q, "a row and a column for each column of G")
	}
	if f.NoiseTime = d.times("noise_time", q, "row of W"); unlessZero(f.NoiseTime) != nil && f.G == nil && f.W == nil {
		d.fail(errNoiseTime, "noise_time")
	}
}

// convertInputs fills the fields whose shapes depend on B's, but for the gain's.
func (d *decoder) convertInputs(n int) {
	if d.arrays["B"] == nil {
		if d.arrays["N"] != nil && d.file.V != nil {
			d.file.remarkf(forNoise, crossTermWarning)
		}
		return
	}
	f, m := d.file, d.columns("B", "R", n)
	f.B = d.matrix("B", n, m, "states × inputs")
	f.R = d.weight("R", m, "inputs × inputs")
	f.N = d.matrix("N", n, m, "states × inputs")
	f.Delay = d.times("delay", m, "input")
	switch track, qi := d.arrays["track"], d.arrays["Qi"]; {
	case track != nil:
		signals, noun := f.measured()
		f.Track = d.matrix("track", track.outputs(signals), signals, "a row for each set point, and a column for each "+noun)
		f.Qi = d.weight("Qi", track.outputs(signals), "a row and a column for each row of track")
	case qi != nil:
		d.fail(qi.errorf("Qi weighs the sums of integral action, and needs track, whose rows say what to hold at set points"), "Qi")
	}
}

// convertGain fills K and Pattern, whose columns depend on nearly all else.
func (d *decoder) convertGain() error {
	f := d.file
	if f.B == nil {
		return nil
	}
	if err := f.checkDelay("delay", f.Delay); err != nil {
		return blame(d.arrays["delay"].errorf("%v", err), "delay")
	}
	columns := f.gainColumns()
	if err := columns.checkCount(); err != nil {
		return blame(err, "delay", "noise_time", "track", "Qi")
	}
	f.K = d.matrix("K", f.B.Cols, columns.count(), columns.meaning())
	f.Pattern = field(d, "pattern", func(a *array) (*mat.Dense, error) { return a.pattern(f.B.Cols, columns.count(), columns.meaning()) })
	return d.err
}

// columns returns the number of columns of a key that has a row for each state.
// Where decimal commas leave that in doubt, the shape of its weight must settle it.
func (d *decoder) columns(key, weight string, n int) int {
	a, w := d.arrays[key], d.arrays[weight]
	if a.mayBeOneColumn() && (w == nil || w.layout == single) {
		d.fail(a.errorf("%s may be one column with decimal commas, or two columns: write decimal points, or a space after each comma", key), key)
	}
	return a.inputs(n)
}

// field converts a key's array. It returns the zero value if the key is absent
// or a conversion has failed.
func field[T any](d *decoder, key string, convert func(*array) (T, error)) (value T) {
	if a := d.arrays[key]; a != nil && d.err == nil {
		var err error
		value, err = convert(a)
		d.fail(err, key)
	}
	return value
}

func (d *decoder) matrix(key string, rows, cols int, meaning string) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.matrix(rows, cols, meaning) })
}

func (d *decoder) weight(key string, n int, meaning string) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.weight(n, meaning) })
}

func (d *decoder) points(key string, states int) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.points(states) })
}

func (d *decoder) vector(key string, states int) []float64 {
	return field(d, key, func(a *array) ([]float64, error) { return a.vector(states) })
}

func (d *decoder) times(key string, count int, thing string) []float64 {
	return field(d, key, func(a *array) ([]float64, error) { return a.times(count, thing) })
}

func (d *decoder) number(key string) *float64 {
	return field(d, key, (*array).number)
}
