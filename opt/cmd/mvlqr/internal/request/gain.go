package request

import (
	"errors"
	"io"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/problemfile"
)

// GainChoice is the help's sentence on which gain a command studies.
const GainChoice = "The gain is that of --gain, or else the file's K, or else the LQR gain."

// A GainSource is the flags of a command that studies one gain.
type GainSource struct {
	Source
	GainFile string
}

// DefineGain adds --gain and the overrides.
func (s *GainSource) DefineGain(set *flags.Set) {
	set.String(&s.GainFile, "gain", "F", `take the gain from a file that "solve --json" wrote, in place of the problem's K`)
	s.DefineOverrides(set)
}

// Load is Source.Load, with the gain of --gain in place of the file's.
func (s *GainSource) Load(c *console.Console, path string) (*job.Job, error) {
	j, err := s.Source.Load(c, path)
	if err != nil || s.GainFile == "" {
		return j, err
	}
	j.GainOrigin = result.FromGainFile
	return j, c.Read(s.GainFile, func(r io.Reader) error { return readGain(j, r) })
}

func readGain(j *job.Job, r io.Reader) (err error) {
	rows, cols := j.Problem.GainSize()
	j.Gain, err = problemfile.ReadGain(r, rows, cols)
	if err == nil && j.Pattern != nil { // judge it as the file's own K would be
		file := *j.File
		file.K = j.Gain
		if _, fault := file.Problem(); errors.Is(fault, mat.ErrRange) {
			return fault
		}
	}
	return err
}
