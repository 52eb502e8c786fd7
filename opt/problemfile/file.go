package problemfile

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// A File holds the keys of a problem file. Its matrices have their full shapes,
// which agree, and are finite. An absent key is nil or empty. So are R, N, K, Pattern,
// Delay, Track, Qi and Limits in a file without B. With limits, [Read] fills in a
// missing Q, R and Gamma, and with limits or plants a missing Alpha.
//
// [Read] repairs a weight or a covariance that only the rounding of its digits
// keeps from being symmetric and semidefinite, and [File.Warnings] says so.
type File struct {
	// Free text, as valid UTF-8. It may hold control characters.
	Name, Description, Source, License, Note string

	// TimeUnit is what reports call the unit of dt and of the other times, such as "min". It is one of [Names]' kind of text.
	TimeUnit string

	// A and B are as written. If DT is positive they are in continuous time,
	// and are to be sampled at that interval. With Continuous there is no DT,
	// and the design stays in continuous time.
	A, B       *mat.Dense
	DT         float64
	Continuous bool
	StepLength float64 // the dt of a plant that is discrete already, or 0

	Q, R, N    *mat.Dense
	Indefinite bool // [Q N; Nᵀ R] is indefinite by more than rounding
	K, Pattern *mat.Dense

	Gamma, Alpha, Mu, Radius *float64
	DiscountTime, Decay      *float64 // in place of Gamma and of Radius

	Noise     string // "gaussian", "uniform", "laplace", "student-t" or "samples"
	DOF       *float64
	Sigma     *mat.Dense
	G, W      *mat.Dense // in place of Sigma
	NoiseMean []float64
	Samples   *mat.Dense // one to a row

	Feedback string     // "state", "output" or "kalman", which V implies
	C, V     *mat.Dense // nil where Feedback is "state"

	X0           []float64
	X0Covariance *mat.Dense
	X0Set        *mat.Dense // one vertex to a row

	// These are as in [dlqr.Problem].
	Delay, NoiseTime []float64
	Track, Qi        *mat.Dense
	Limits           []dlqr.Limit
	Probability      *float64
	Plants           []dlqr.Plant // each has a name

	Outputs *mat.Dense // a row on the states for each of the outputs in [File.Names]

	// Controller is no key. Set it to that of [File.ReadResult], and the file's
	// problem is that of this controller around the file's plant.
	Controller *dlqr.Controller

	names   Names    // those that the file gives
	madeUpQ bool     // Q comes from the limits
	remarks []remark // what was changed or passed over in reading
}

// A Use is a part of a file that a program needs. Each up to ForProblem includes those before it.
type Use int

// The uses, after the methods of [File] that serve them.
const (
	ForDynamics Use = iota
	ForLyapunov
	ForRegulator
	ForProblem
	ForFilter // the dynamics and the noise

	forNoise Use = -1 // a whole problem, or anything with a filter
)

// A remark is a warning, with the least use that it concerns.
type remark struct {
	use  Use
	text string
}

func (f *File) remarkf(use Use, format string, args ...any) {
	f.remarks = append(f.remarks, remark{use, fmt.Sprintf(format, args...)})
}

// checkRivals refuses two keys for one thing.
func (f *File) checkRivals() error {
	var input []string
	if f.G != nil {
		input = append(input, "G")
	}
	if f.W != nil {
		input = append(input, "W")
	}
	switch {
	case f.Gamma != nil && f.DiscountTime != nil:
		return blame(errTwoDiscounts, "gamma", "discount_time")
	case f.Radius != nil && f.Decay != nil:
		return blame(errTwoSpeeds, "radius", "decay")
	case f.Sigma != nil && input != nil:
		return blame(fmt.Errorf("the noise is given twice, by Sigma and by %s: keep one", words.List(input, "and")), input...)
	case f.Samples != nil && input != nil:
		return blame(fmt.Errorf("the noise is given twice, by samples and by %s: keep one", words.List(input, "and")), "samples")
	}
	return nil
}

var (
	errTwoDiscounts = errors.New("gamma and discount_time both set the discount: keep one")
	errTwoSpeeds    = errors.New("radius and decay both set how fast the loop must settle: keep one")
)

// require returns an error that names those of the keys that are absent, with none in their place.
func (f *File) require(keys ...string) error {
	present := map[string]bool{
		"A": f.A != nil, "B": f.B != nil, "Q": f.Q != nil, "C": f.C != nil, "V": f.V != nil,
		"R":     f.R != nil || f.B == nil, // it may well be there, but has no shape without B
		"gamma": f.Gamma != nil || f.DiscountTime != nil,
		"Sigma": f.Sigma != nil || f.Samples != nil || f.G != nil || f.W != nil,
		"x0":    f.X0 != nil || f.X0Set != nil || f.isLongRun(),
	}
	missing := slices.DeleteFunc(keys, func(key string) bool { return present[key] })
	choices := ""
	for i, key := range missing {
		name, choice := f.choices(key)
		missing[i], choices = name, choices+choice
	}
	switch len(missing) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("the key %s is missing%s", missing[0], choices)
	}
	return fmt.Errorf("the keys %s are missing%s", words.List(missing, "and"), choices)
}

// choices returns a missing key's name in the file's kind of time, and a clause on what else would serve.
func (f *File) choices(key string) (name, clause string) {
	switch {
	case key == "Sigma" && f.Continuous:
		return "W", "; W is the noise's intensity, and G may say where it enters"
	case key == "Sigma":
		return key, "; G and W may stand for Sigma"
	case key == "Q" && f.B != nil:
		return key, "; limits may stand for Q and R"
	case key == "gamma" && f.Continuous:
		return "discount_time", "; gamma 1 may stand for discount_time, and is the long run, which needs no x0"
	case key == "gamma":
		return key, "; discount_time may stand for gamma, and gamma 1 is the long run, which needs no x0"
	}
	return key, ""
}

func (f *File) isLongRun() bool { return f.Gamma != nil && *f.Gamma == 1 }

func valueOr(v *float64, absent float64) float64 {
	if v == nil {
		return absent
	}
	return *v
}

// faultf returns an error about a value, of a kind that errors.Is tells apart.
func faultf(kind mat.Kind, format string, args ...any) error {
	return &mat.Error{Kind: kind, Text: fmt.Sprintf(format, args...)}
}
