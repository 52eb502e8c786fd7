package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"

	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// A ResponseRequest says how far to follow the loop. What is 0 is chosen to suit its poles.
type ResponseRequest struct {
	Steps    int
	Duration float64
}

// Response gives the mean and spread over time under one gain. Its cost need not be finite.
func Response(j *job.Job, q ResponseRequest) (*result.Response, error) {
	k, origin, err := chooseGain(j)
	if err != nil {
		return nil, err
	}
	st := &study{Job: j, gain: k, origin: origin}
	if st.loop, err = closeLoop(j.Document, j.Problem, k, polesOnly); err != nil {
		return nil, err
	}
	st.remarkOnPoles()
	poles, rival := st.loop.Poles(), st.rival()
	if rival != nil {
		poles = append(poles, rival.loop.Poles()...)
	}
	steps, dt, err := q.times(j, poles)
	if err != nil {
		return nil, err
	}
	st.chooseStart()

	j.Status("following the loop")
	r := &result.Response{Study: st.head()}
	own, err := st.loop.Response(steps, dt)
	if errors.Is(err, mat.ErrOverflow) {
		return nil, fmt.Errorf("%w: follow this loop for less time", err)
	}
	if err != nil {
		return nil, err
	}
	r.Time, r.Motion = roundTimes(own.Time), *motion(own)
	if rival != nil {
		if other, err := rival.loop.Response(steps, dt); err != nil {
			j.Notes.Add("There is no response of the %s gain to compare with: %v.", r.Subject.Baseline(), err)
		} else {
			r.LQR = motion(other)
		}
	}
	r.Notes = j.Notes
	return r, nil
}

// chooseStart leaves the problem with one start, and says which if the file does not.
func (s *study) chooseStart() {
	switch {
	case s.Subject().Vertices > 0 && s.evaluate(s.Objective.Alpha) == nil:
		s.fixStart()
	case s.X0Set != nil:
		s.Problem.Start, s.Problem.X0 = nil, s.X0Set.Row(0)
		s.Notes.Add("This response is from row 1 of x0_set.")
	case s.X0 == nil:
		s.Notes.Add("With no x0 the loop starts from 0. Give one to see how it recovers.")
	}
}

func motion(r *analysis.Response) *result.Motion {
	rows := func(s analysis.Signals) result.Signals {
		return result.Signals{Mean: s.Mean.ToRows(), Deviation: s.Deviation.ToRows()}
	}
	return &result.Motion{States: rows(r.States), Inputs: rows(r.Inputs)}
}

// roundTimes gives 0.3 for three steps of 0.1.
func roundTimes(times []float64) []float64 {
	for i, time := range times {
		times[i], _ = strconv.ParseFloat(strconv.FormatFloat(time, 'g', 15, 64), 64)
	}
	return times
}

// A response has this many steps unless it is asked for others.
const fewestSteps, smoothSteps, mostSteps = 20, 200, 2000

// times returns how many steps to take, and the time of each.
func (q ResponseRequest) times(j *job.Job, poles []analysis.Pole) (steps int, dt float64, err error) {
	s := j.Subject()
	var count float64
	switch dt = s.Step(); {
	case s.Continuous:
		duration := cmp.Or(q.Duration, roundUp(showingTime(poles, s.Continuous)))
		count = cmp.Or(float64(q.Steps), min(max(roundUp(2*duration*fastestSwing(poles)), smoothSteps), mostSteps))
		dt = duration / count
	case q.Steps > 0 && q.Duration > 0:
		return 0, 0, usage.Errorf("--steps and --duration both say how far to follow a plant that has steps: give one")
	case q.Steps > 0 || q.Duration > 0:
		count = cmp.Or(float64(q.Steps), max(math.Round(q.Duration/dt), 1))
	default:
		count = max(roundUp(showingTime(poles, s.Continuous)), fewestSteps)
		if count > mostSteps {
			count = mostSteps
			j.Notes.Add("The slowest mode takes longer to show than these %d steps: --steps asks for more.", mostSteps)
		}
	}
	if most := analysis.MaxResponse/(s.States+s.Inputs) - 1; count > float64(most) {
		return 0, 0, usage.Errorf("a response of this plant can have at most %d steps", most)
	}
	return int(count), dt, nil
}

// showingTime returns how long the slowest mode takes to fall to 1%, or if that comes first, the fastest
// to grow a hundredfold. A mode that does neither, such as a set point, does not count.
func showingTime(poles []analysis.Pole, continuous bool) float64 {
	const hundredfold = 4.6
	scale := 1.0
	if continuous {
		scale = 0
		for _, pole := range poles {
			scale = max(scale, cmplx.Abs(pole.Value))
		}
	}
	var settling, growth float64
	for _, pole := range poles {
		switch {
		case pole.Decay > 1e-7*scale:
			settling = max(settling, hundredfold/pole.Decay)
		case pole.Decay < -1e-7*scale:
			growth = max(growth, -pole.Decay)
		}
	}
	if growth > 0 {
		return min(cmp.Or(settling, math.Inf(1)), hundredfold/growth)
	}
	return cmp.Or(settling, fewestSteps/cmp.Or(scale, 1))
}

// fastestSwing returns the highest frequency of a continuous mode that swings more than it decays.
func fastestSwing(poles []analysis.Pole) (frequency float64) {
	for _, pole := range poles {
		if imag(pole.Value) > pole.Decay {
			frequency = max(frequency, imag(pole.Value))
		}
	}
	return frequency
}

// roundUp returns the least number of one significant digit that is at least x ≥ 0.
func roundUp(x float64) float64 {
	if x == 0 {
		return 0
	}
	unit := math.Pow10(int(math.Floor(math.Log10(x))))
	return math.Ceil(x/unit) * unit
}
