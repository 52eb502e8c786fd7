// Package result declares what each subcommand finds, as plain data.
//
// The tagged fields are the command's JSON, on which scripts rely: add keys, but never remove or rename one.
package result

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// Optional is a figure that may not exist. It is then NaN, or infinite, and null in JSON.
type Optional float64

// None is a figure that does not exist.
var None = Optional(math.NaN())

// Exists reports whether there is such a figure.
func (v Optional) Exists() bool { return !math.IsNaN(float64(v)) && !math.IsInf(float64(v), 0) }

// IsZero makes the tag omitzero leave out a figure that does not exist, and keep one that is 0.
func (v Optional) IsZero() bool { return !v.Exists() }

// MarshalJSON implements json.Marshaler.
func (v Optional) MarshalJSON() ([]byte, error) {
	if !v.Exists() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

// Notes are what a report has to say beside its figures, such as why one does not exist.
type Notes []string

// Add appends a note, unless it is there already.
func (n *Notes) Add(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

// AddAll appends sentences that lack their full stops.
func (n *Notes) AddAll(sentences []string) {
	for _, sentence := range sentences {
		n.Add("%s.", sentence)
	}
}

// MarshalJSON gives a list even when there are no notes.
func (n Notes) MarshalJSON() ([]byte, error) { return json.Marshal(append([]string{}, n...)) }

// A Spectrum is eigenvalues, each as its real and imaginary parts.
type Spectrum [][2]float64

// A Curve is a function's values Y at the points X.
type Curve struct{ X, Y []float64 }

// An Origin says where a command found its gain.
type Origin string

// The origins, as the JSON has them.
const (
	FromGainFile Origin = "gain-file"
	FromProblem  Origin = "problem-file"
	FromLQR      Origin = "lqr" // or where the gain is restricted, the design for alpha = 0
	FromSolve    Origin = "solve"
)

// A Study is the part of a result that says which gain it is about.
type Study struct {
	K       [][]float64 `json:"K"`
	Origin  Origin      `json:"gain_source"`
	Subject Subject     `json:"-"`
}

// Provenance says in words where the gain is from.
func (s Study) Provenance() string {
	switch s.Origin {
	case FromGainFile:
		if s.Subject.Saved {
			return "the controller from --gain, as it was saved"
		}
		return "the gain from --gain"
	case FromProblem:
		return "the problem file's K"
	case FromLQR:
		if s.Subject.Restricted() {
			return "the gain for alpha = 0, as no other was given"
		}
		return "the LQR gain, as no other was given"
	}
	return "the mean-variance gain, solved for as no other was given"
}

// Optionals returns the figures, of which any may not exist.
func Optionals(figures []float64) (all []Optional) {
	for _, figure := range figures {
		all = append(all, Optional(figure))
	}
	return all
}
