package job

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// Explain returns err. If that is a refusal over a mode, it adds the mode's states and a remedy.
func (d *Document) Explain(err error) error {
	var mode *dlqr.ModeError
	if !errors.As(err, &mode) {
		return err
	}
	p, fileErr := d.Regulator()
	if fileErr != nil {
		if p, fileErr = d.Filter(); fileErr != nil {
			return err
		}
	}
	states := analysis.ModeStates(p, mode)
	switch {
	case states != nil:
		return fmt.Errorf("%w. That mode is made of %s. %s", err, d.nameStates(p, states), d.remedy(err, mode, p, states))
	case d.DT > 0 && cmplx.Abs(mode.Eigenvalue-1) < 1e-6 && d.Plants == nil:
		return fmt.Errorf("%w. It may only be too slow to tell from that in float64: lengthen dt, or leave dt out and design in continuous time", err)
	}
	return err
}

// nameStates lists states of p's regulator, as in "state 3 (load) and the sum of angle".
func (d *Document) nameStates(p *dlqr.Problem, states []int) string {
	const most = 8
	names, size := d.Names(), p.A.Rows
	if r, err := p.Regulator(); err == nil {
		size = r.A.Rows
	}
	var list []string
	for _, i := range states[:min(len(states), most)] {
		switch column := len(names.Columns) - (size - i); { // the added states are K's last columns
		case i >= len(names.States) && column >= 0:
			list = append(list, names.Columns[column])
		case i >= len(names.States) || names.States[i] == "x"+strconv.Itoa(i+1):
			list = append(list, fmt.Sprintf("state %d", i+1))
		default:
			list = append(list, fmt.Sprintf("state %d (%s)", i+1, names.States[i]))
		}
	}
	if len(states) > most {
		list = append(list, fmt.Sprintf("%d more", len(states)-most))
	}
	return words.List(list, "and")
}

func (d *Document) remedy(err error, mode *dlqr.ModeError, p *dlqr.Problem, states []int) string {
	added := states[0] >= p.A.Rows
	switch {
	case errors.Is(mode, dlqr.ErrUnexcitedMode):
		return "A little noise there lets the filter follow a slow drift"
	case errors.Is(mode, dlqr.ErrUndetectable):
		return "Add a sensor for it to C. If it is a sum that the controller keeps for integral action, take it out of the plant, and give track and Qi"
	case errors.Is(mode, dlqr.ErrUncostedMode) && added:
		return "Give it a weight in Qi"
	case errors.Is(mode, dlqr.ErrUncostedMode):
		return "Give it a weight in Q"
	case added:
		return "It fades at its own pace, which noise_time sets"
	}
	if flags := d.discountFor(mode, p, errors.As(err, new(*opt.StartError))); flags != "" {
		return "If it is a load or a set point, give a discount_time, as " + flags + ". Otherwise add an input that moves it to B"
	}
	return "Add an input that moves it to B, or take it out of the plant. A load that drifts can be a column of G, with a long noise_time"
}

// discountFor returns flags under which a mode that neither grows nor decays leaves a gain, or "".
// A search must also be allowed to leave the mode where it is.
func (d *Document) discountFor(mode *dlqr.ModeError, p *dlqr.Problem, search bool) string {
	const lookAhead = 1000 // steps, or units of time
	growth, time := real(mode.Eigenvalue), float64(lookAhead)
	if p.Step() > 0 {
		growth = math.Log(cmplx.Abs(mode.Eigenvalue))
		time, _ = strconv.ParseFloat(words.Rough(lookAhead*d.General(p).Step()), 64)
	}
	file := *d.File
	if beta, _ := p.DiscountRate(); beta > 0 || p.Step() > 0 && p.Gamma < 1 || math.Abs(growth) > 1e-9 ||
		file.Override(problemfile.Overrides{DiscountTime: &time}) != nil {
		return ""
	}
	discounted, err := file.Regulator()
	if err == nil {
		_, _, err = dlqr.LQR(discounted)
	}
	if err != nil {
		return ""
	}
	flags := fmt.Sprintf("--discount-time %v", time)
	if search {
		flags += " --decay " + words.Rough(-0.25/time)
	}
	if flags += " does"; d.X0 == nil && d.X0Set == nil {
		flags += " (the figures then need an x0)"
	}
	return flags
}
