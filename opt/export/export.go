// Package export writes a controller as C or Go that needs no library and allocates
// nothing: a gain with the function u = K x, or the whole of a [dlqr.Controller], with
// its Kalman filter, its past inputs and its integral action.
package export

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// A Controller is a gain, what it acts on, and what the opening comment says about it.
type Controller struct {
	K       *mat.Dense
	Figures dlqr.Evaluation // of K; a Mean of NaN leaves out the cost

	Problem string  // any text; it is quoted, and cannot leave the comment
	Origin  string  // how K was found; quoted likewise
	DT      float64 // the sampling interval, or 0 if it is not known

	// Plant is the problem that K is for, which runs in steps. The code is that of
	// its [dlqr.Problem.ControllerFor] K, and the comment says whether that stabilises
	// it and each of its Plants, and keeps its Limits. With no Plant, K acts on the whole state.
	Plant *dlqr.Problem

	// Float32 writes code in single precision alone. It needs a Plant, and it is an
	// [ErrRounding] if the rounded numbers no longer stabilise that. Where the size allows,
	// their loop is proved stable in exact arithmetic, and the comment says so.
	Float32 bool

	Alpha      *float64 // the risk aversion that K was solved for, if that is known
	Status     string   // how the solve ended, if that is known; quoted
	Unfinished bool     // the solve stopped short of a minimum, which calls for a warning

	// Names, unless nil, are listed in the comment, and quoted likewise.
	Names *problemfile.Names
}

// Two kinds of error, for errors.Is.
var (
	ErrName     = errors.New("the name cannot be used")
	ErrRounding = errors.New("the controller does not survive rounding to float32")
)
