package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
)

// A ResponseRequest says how far to follow the loop, and to which set points. What is 0 is chosen to suit its poles.
type ResponseRequest struct {
	Steps    int
	Duration float64
	SetPoint []float64
}

// Response gives the mean and spread over time under one gain, on each plant. Its cost need not be finite.
func Response(j *job.Job, q ResponseRequest) (*result.Response, error) {
	tracked := j.Names().Tracked
	if err := q.checkSetPoint(tracked); err != nil {
		return nil, err
	}
	k, origin, err := chooseGain(j)
	if err != nil {
		return nil, err
	}
	st := &study{Job: j, gain: k, origin: origin}
	rival := st.rival()
	st.chooseStart(q.SetPoint != nil)
	loops, err := analysis.CloseAll(j.General(j.Problem), k)
	if err != nil {
		return nil, err
	}
	st.loop = describe(j.Document, j.Problem, loops[0], polesOnly)
	if st.remarkOnPoles(); rival != nil {
		p := *rival.Problem
		p.Start, p.X0 = j.Problem.Start, j.Problem.X0
		loop, err := analysis.Close(j.General(&p), rival.gain)
		if err != nil {
			return nil, err
		}
		loops = append(loops, loop)
	}
	scenario := analysis.Scenario{SetPoint: q.SetPoint, Outputs: j.Outputs}
	if scenario.Steps, scenario.DT, err = q.times(j, loops); err != nil {
		return nil, err
	}
	j.Status("following the loop")
	r := &result.Response{Study: st.head(), SetPoint: q.SetPoint, Tracked: tracked, Limits: map[string]float64{}}
	for _, limit := range j.Problem.Limits {
		r.Limits[limit.Name] = limit.Size
	}
	if err := addMotions(r, j, loops, scenario); err != nil {
		return nil, err
	}
	notePeaks(r, &j.Notes)
	noteShifted(&j.Notes, r)
	r.Notes = j.Notes
	return r, nil
}

func (q ResponseRequest) checkSetPoint(tracked []string) error {
	switch {
	case q.SetPoint == nil || len(q.SetPoint) == len(tracked):
		return nil
	case len(tracked) == 0:
		return usage.Errorf("--set-point needs integral action: add track, with a row for each signal to hold, and Qi, the weight on their sums")
	}
	return usage.Errorf("--set-point has %s, but needs %d: for %s", words.Count(len(q.SetPoint), "number"), len(tracked), words.List(tracked, "and"))
}

// addMotions follows the loops, which are the gain's own, one for each other plant, and then any baseline's.
func addMotions(r *result.Response, j *job.Job, loops []*analysis.Loop, s analysis.Scenario) error {
	plants := j.Problem.Plants
	for i, loop := range loops {
		course, err := loop.Follow(s)
		switch {
		case i == 0 && errors.Is(err, mat.ErrOverflow):
			return fmt.Errorf("%w: follow this loop for less time", err)
		case i == 0 && err != nil:
			return err
		case i == 0:
			r.Time, r.Motion = roundTimes(course.Time), *motion(loop, course)
		case i > len(plants) && err != nil:
			j.Notes.Add("There is no response of the %s gain to compare with: %v.", r.Subject.Baseline(), err)
		case i > len(plants):
			r.LQR = motion(loop, course)
		case err != nil:
			j.Notes.Add("There is no response on %s: %v.", plants[i-1].Name, err)
		default:
			if r.Plants = append(r.Plants, result.PlantMotion{Name: plants[i-1].Name, Motion: *motion(loop, course)}); !loop.Stabilises() {
				j.Notes.Add("The loop is not stable on %s.", plants[i-1].Name)
			}
		}
	}
	return nil
}

// noteShifted says so if a set point brings a limited signal to rest well away from 0, where its chance was found.
func noteShifted(notes *result.Notes, r *result.Response) {
	const leastShare = 0.05
	names := r.Subject.Names
	var last []float64
	for _, s := range []result.Signals{r.States, r.Inputs, r.Outputs} {
		if s.Mean != nil {
			last = append(last, s.Mean[len(s.Mean)-1]...)
		}
	}
	for i, name := range slices.Concat(names.States, names.Inputs, names.Outputs) {
		if limit, ok := r.Limits[name]; ok && r.SetPoint != nil && math.Abs(last[i]) > leastShare*limit {
			notes.Add("This step leaves %s at %s. Its limit of %g is drawn about 0, but the design keeps it only about wherever it comes to rest.",
				name, words.Rough(last[i]), limit)
		}
	}
}

// notePeaks says so if a step asks more of an input than its limit.
func notePeaks(r *result.Response, notes *result.Notes) {
	for i, peak := range r.PeakInput {
		name := r.Subject.Names.Inputs[i]
		if limit, ok := r.Limits[name]; ok && math.Abs(peak) > limit {
			notes.Add("This step takes %s to %s, past its limit of %g. Nothing is clipped here, so a machine that saturates will respond otherwise.",
				name, words.Rough(peak), limit)
		}
	}
}

// chooseStart leaves the problem with one start, and says which if the file does not.
func (s *study) chooseStart(hasSetPoint bool) {
	switch {
	case s.Subject().Vertices > 0 && s.evaluate(s.Objective.Alpha) == nil:
		s.fixStart()
	case s.X0Set != nil:
		s.Problem.Start, s.Problem.X0 = nil, s.X0Set.Row(0)
		s.Notes.Add("This response is from row 1 of x0_set.")
	case s.X0 == nil && !hasSetPoint:
		s.Notes.Add("With no x0 the loop starts from 0. Give one to see how it recovers.")
	}
}

func motion(loop *analysis.Loop, r *analysis.Response) *result.Motion {
	rows := func(s analysis.Signals) result.Signals {
		if s.Mean.Cols == 0 {
			return result.Signals{}
		}
		return result.Signals{Mean: s.Mean.ToRows(), Deviation: s.Deviation.ToRows()}
	}
	m := &result.Motion{States: rows(r.States), Inputs: rows(r.Inputs), Outputs: rows(r.Outputs), Stable: loop.Stabilises()}
	if r.Transients == nil {
		return m
	}
	m.Tracked = rows(r.Tracked)
	for _, t := range r.Transients {
		m.Transients = append(m.Transients, result.Transient{
			RiseTime: result.Optional(t.RiseTime), Overshoot: result.Optional(t.Overshoot), SettlingTime: result.Optional(t.SettlingTime), Peak: t.Peak,
		})
	}
	for i := range r.Inputs.Mean.Cols {
		m.PeakInput = append(m.PeakInput, r.Inputs.Peak(i))
	}
	return m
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
func (q ResponseRequest) times(j *job.Job, loops []*analysis.Loop) (steps int, dt float64, err error) {
	s := j.Subject()
	var poles []analysis.Pole
	for i, loop := range loops {
		if i == 0 || loop.Stabilises() { // another's growth is not to cut the gain's own response short
			poles = append(poles, loop.Poles()...)
		}
	}
	showing := showingTime(poles, s.Continuous)
	if q.SetPoint != nil {
		showing *= 1.5 // to 0.1%, so that a signal that is within 2% at the end stays there
	}
	var count float64
	switch dt = s.Step(); {
	case s.Continuous:
		duration := cmp.Or(q.Duration, roundUp(showing))
		count = cmp.Or(float64(q.Steps), min(max(roundUp(2*duration*fastestSwing(poles)), smoothSteps), mostSteps))
		dt = duration / count
	case q.Steps > 0 && q.Duration > 0:
		return 0, 0, usage.Errorf("--steps and --duration both say how far to follow a plant that has steps: give one")
	case q.Steps > 0 || q.Duration > 0:
		count = cmp.Or(float64(q.Steps), max(math.Round(q.Duration/dt), 1))
	default:
		count = max(roundUp(showing), fewestSteps)
		if count > mostSteps {
			count = mostSteps
			j.Notes.Add("The slowest mode takes longer to show than these %d steps: --steps asks for more.", mostSteps)
		}
	}
	if most := analysis.MaxResponse/(len(j.Problem.Plants)+1)/(s.States+s.Inputs+len(s.Names.Outputs)+len(j.Names().Tracked)) - 1; count > float64(most) {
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
