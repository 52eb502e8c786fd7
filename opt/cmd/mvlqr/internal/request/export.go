package request

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// LoadExport is Load, but takes a file with only a plant and weights where no solve is called for.
func (s *GainSource) LoadExport(c *console.Console, path string) (*job.Export, error) {
	d, err := s.Read(c, path)
	if err != nil {
		return nil, err
	}
	if d.Continuous {
		return nil, usage.Errorf("%s: export needs a dt, as a controller runs in steps: add the sample time to the file, and design for that", d.Origin)
	}
	e := new(job.Export)
	hasGain := d.K != nil || s.GainFile != ""
	needsSolve := d.Pattern != nil || d.Feedback == "output" || d.Limits != nil || d.Plants != nil || d.Alpha != nil && *d.Alpha != 0
	if hasGain || !needsSolve {
		e.Lacks = missingStatistics(d)
	}
	use := problemfile.ForProblem
	if e.Lacks != "" {
		use = problemfile.ForRegulator
	}
	var text bytes.Buffer
	e.Job, err = s.withGain(c, d, use, &text)
	e.Solve = savedSolve(text.Bytes())
	return e, err
}

func missingStatistics(d *job.Document) string {
	var missing []string
	if cmp.Or(d.Sigma, d.G, d.W, d.Samples) == nil {
		missing = append(missing, "noise")
	}
	if d.Gamma == nil && d.DiscountTime == nil {
		missing = append(missing, "gamma")
	} else if d.X0 == nil && d.X0Set == nil && (d.Gamma == nil || *d.Gamma != 1) {
		missing = append(missing, "x0")
	}
	if missing == nil {
		return ""
	}
	return words.List(missing, "or")
}

// savedSolve returns what a gain file says of its solve. One that solve did not write says nothing.
func savedSolve(text []byte) job.Solve {
	var saved struct {
		Alpha  *float64
		Status string
		Notes  []string
	}
	if json.Unmarshal(asASCII(text), &saved) != nil || saved.Status == "" {
		return job.Solve{}
	}
	atRounding := saved.Status == opt.Stalled.String() &&
		slices.ContainsFunc(saved.Notes, func(note string) bool { return strings.Contains(note, "rounding level") })
	return job.Solve{Alpha: saved.Alpha, Status: saved.Status, Unfinished: saved.Status != opt.Converged.String() && !atRounding}
}

// asASCII keeps the printable ASCII of a text. That serves for one that a shell has saved as UTF-16,
// or with a byte-order mark.
func asASCII(text []byte) []byte {
	return slices.DeleteFunc(text, func(b byte) bool { return b < ' ' || b > '~' })
}
