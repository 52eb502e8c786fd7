package request

import (
	"errors"
	"io"
	"reflect"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

// GainChoice is the help's sentence on which gain a command studies.
const GainChoice = "It takes the controller of --gain, or else the file's K, or else the LQR gain."

// A GainSource is the flags of a command that studies one gain.
type GainSource struct {
	Source
	GainFile string
	refit    bool
}

// DefineGain adds --gain, --refit and the overrides.
func (s *GainSource) DefineGain(set *flags.Set) {
	set.String(&s.GainFile, "gain", "F", `run the controller that "solve --json" saved in this file, with its own filter, around this problem's plant`)
	set.Bool(&s.refit, "refit", "keep only the K of --gain, and design its filter again for this plant")
	s.DefineOverrides(set)
}

// Load is Source.Load, with the controller of --gain around the file's plant.
func (s *GainSource) Load(c *console.Console, path string) (*job.Job, error) {
	d, err := s.Read(c, path)
	if err != nil {
		return nil, err
	}
	return s.withGain(c, d, problemfile.ForProblem, io.Discard)
}

// withGain is assemble with the result of --gain, if that is given. It copies the text of that to echo.
func (s *GainSource) withGain(c *console.Console, d *job.Document, use problemfile.Use, echo io.Writer) (*job.Job, error) {
	if s.GainFile == "" && s.refit {
		return nil, usage.Errorf("--refit designs a new filter for the K of --gain, and needs that")
	}
	if s.GainFile == "" || d.B == nil { // the fault of a file with no B is not the gain's
		return assemble(d, nil, use)
	}
	var saved problemfile.Result
	err := c.Read(s.GainFile, func(r io.Reader) (err error) {
		if saved, err = d.ReadResult(io.TeeReader(r, echo), s.refit); err != nil {
			return err
		}
		if isOwn(d.File, saved) {
			saved.Controller = nil
		}
		return checkPattern(d.File, saved)
	})
	if err != nil {
		return nil, err
	}
	return assemble(d, &saved, use)
}

// isOwn reports whether a saved controller is, to the last bit, the one that its K stands for in the file. Taken as
// that, it has the same figures, and its filter's poles can be told from the others.
func isOwn(f *problemfile.File, saved problemfile.Result) bool {
	if saved.Controller == nil {
		return false
	}
	p, err := f.Regulator()
	if err != nil {
		return false
	}
	own, err := f.General(p).ControllerFor(saved.K)
	return err == nil && reflect.DeepEqual(f.Save(own), f.Save(saved.Controller))
}

// checkPattern judges a saved gain as the file's own K would be.
func checkPattern(f *problemfile.File, saved problemfile.Result) error {
	if f.Pattern == nil || saved.Controller != nil {
		return nil
	}
	file := *f
	if _, err := file.Problem(); err != nil {
		return nil //nolint:nilerr // it is the file's fault, and is reported as that
	}
	file.K = saved.K
	if _, err := file.Problem(); errors.Is(err, mat.ErrRange) {
		return err
	}
	return nil
}
