package problemfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

const savedGain = `a gain as "mvlqr solve --json" writes it`

// ReadGain reads the inputs×states gain in the key K of a JSON object, such as
// `mvlqr solve --json` writes, or in the variable K of a MAT-file or a .npz file. It
// passes over all other keys. For output feedback, states is the number of sensors.
//
// A gain is not all of a controller that has a filter: [File.ReadResult] reads that.
func ReadGain(r io.Reader, inputs, states int) (*mat.Dense, error) {
	saved, err := readSaved(r, false)
	if err != nil {
		return nil, err
	}
	return saved.k.matrix(inputs, states, "the problem's inputs × states, or × sensors for output feedback")
}

// A Result is what a saved result holds of its controller.
type Result struct {
	K *mat.Dense

	// Controller is for [File.Controller]. If it is nil, K is a gain for the file's own problem.
	Controller *dlqr.Controller

	// OtherFilter says that the result has a Kalman gain but not the rest of its filter, as those
	// of format 2 have, and that the file's is another. So are then the figures of K in the file's problem.
	OtherFilter bool

	// Warnings are as those of [File.Warnings].
	Warnings []string
}

// ReadResult reads a result that `mvlqr solve --json` of any release wrote, or any other file that
// [ReadGain] takes. It is an error if the controller cannot run around the file's plant, as it has
// other inputs, other sensors or another dt. With refit only K is kept, for the file's own filter,
// past inputs and sums.
func (f *File) ReadResult(r io.Reader, refit bool) (Result, error) {
	if err := f.require("A", "B"); err != nil {
		return Result{}, err
	}
	saved, err := readSaved(r, !refit)
	if err != nil {
		return Result{}, err
	}
	own := *f
	own.Controller = nil
	columns := own.gainColumns()
	k, misfit := saved.k.matrix(f.B.Cols, columns.count(), "for this problem: "+columns.meaning())
	switch {
	case refit:
		return Result{K: k}, misfit
	case saved.controller != nil:
		result, err := own.restore(saved)
		if errors.As(err, new(mismatch)) && misfit == nil {
			err = fmt.Errorf("%w. Or give --refit, which keeps only K and makes the rest anew for this plant", err)
		}
		return result, err
	}
	var result Result
	if misfit == nil {
		result = own.judgeFilter(k, saved.l)
	} else if result, err = own.static(saved, misfit); err != nil {
		return Result{}, err
	}
	result.Warnings = append(own.judgeFeedback(saved.feedback), result.Warnings...)
	return result, nil
}

// judgeFeedback warns of a gain whose columns were for other signals than the file's, though as many.
func (f *File) judgeFeedback(saved string) []string {
	const warning = "Warning: these figures are another controller's, unless C is I. The saved gain acted on %s, and here it acts on %s"
	switch isOutput := f.Feedback == outputFeedback; {
	case saved == outputFeedback && !isOutput:
		return []string{fmt.Sprintf(warning, "sensors", `the state. To run it as it is, give this file its C and "feedback": "output"`)}
	case saved == stateFeedback && isOutput:
		return []string{fmt.Sprintf(warning, "the state", `sensors. To run it as it is, give this file "feedback": "state"`)}
	}
	return nil
}

// static returns the controller of a gain that has no columns for the file's past inputs or sums.
func (f *File) static(saved savedResult, misfit error) (Result, error) {
	signals, _ := f.measured()
	if f.V != nil {
		signals = f.A.Rows
	}
	k, err := saved.k.matrix(f.B.Cols, signals, "")
	switch {
	case err != nil:
		return Result{}, misfit
	case saved.l != nil:
		return Result{}, fmt.Errorf("%w. The result holds no filter to run in this loop: solve its own problem again with this release, "+
			"which saves the whole controller", misfit)
	case f.V != nil:
		return Result{}, fmt.Errorf("%w. The saved gain has no filter to run in this loop: check it on a file with no V, "+
			"or design it with this file's sensors", misfit)
	}
	c := &dlqr.Controller{K: k, DT: f.step()}
	if f.Continuous {
		c.DT = 0
	}
	return Result{K: k, Controller: c, Warnings: []string{"The saved gain has no state, so it runs as it is, with no past inputs and no sums"}}, nil
}

// judgeFilter returns a gain that came with no controller, and with the Kalman gain l or nil.
func (f *File) judgeFilter(k *mat.Dense, l *array) Result {
	const remedy = "solve its own problem again with this release, which saves the whole controller, or give --refit if you mean a new filter"
	switch {
	case l == nil && f.V == nil:
		return Result{K: k}
	case l == nil:
		return Result{K: k, Warnings: []string{"The saved gain has no filter, so it acts on the estimate of one that is designed for this plant"}}
	case f.V == nil:
		return Result{K: k, OtherFilter: true, Warnings: []string{"Warning: these figures are another controller's. The saved gain acted " +
			"on a filter's estimate, and here it acts on what is measured. For the saved controller's, give this file its sensors C and V"}}
	case !f.hasKalmanGain(l):
		return Result{K: k, OtherFilter: true, Warnings: []string{"Warning: these figures are another controller's. The result is an older one, " +
			"which does not hold its filter's model, and its L is not this file's. So a new filter was designed for this plant: " + remedy}}
	}
	return Result{K: k, Warnings: []string{"The saved result holds K and L but no model, so the filter predicts with this file's A and B"}}
}

// hasKalmanGain reports whether the file's filter has the gain of a saved result, but for rounding.
func (f *File) hasKalmanGain(saved *array) bool {
	p, err := f.Filter()
	if err != nil {
		return false
	}
	own, err := dlqr.Kalman(p)
	if err != nil {
		return false
	}
	l, err := saved.matrix(own.Rows, own.Cols, "")
	if err != nil {
		return false
	}
	for i := range own.Rows {
		for j, entry := range own.Row(i) {
			row, column := own.View(i, 0, 1, own.Cols), own.View(0, j, own.Rows, 1) // which have the entry's two units
			if math.Abs(l.At(i, j)-entry) > 1e-6*math.Sqrt(row.NormMax())*math.Sqrt(column.NormMax()) {
				return false
			}
		}
	}
	return true
}

// A savedResult is the members of a result that describe its controller, before their conversion.
type savedResult struct {
	k, l       *array
	controller *savedMembers
	feedback   string // empty in the results of formats 1 and 2
}

// readSaved finds K, and if whole the rest of the controller too.
func readSaved(r io.Reader, whole bool) (saved savedResult, err error) {
	text, w, err := readAll(r)
	switch {
	case err != nil:
	case w != nil:
		saved.k, err = w.gain()
	default:
		err = saved.read(&scanner{text: text}, whole)
	}
	return saved, err
}

func (w *workspace) gain() (*array, error) {
	candidates := w.choose()["K"]
	switch {
	case candidates == nil:
		return nil, w.missing("K")
	case len(candidates) > 1:
		return nil, errRepeatedGain
	}
	if err := arrayfile.Fit(fileLimit.bytes, candidates[0]); err != nil {
		return nil, fileLimit.unpacked(err)
	}
	return arrayOf("K", candidates[0])
}

var errRepeatedGain = errors.New(`the key "K" is repeated: keep one`)

func (saved *savedResult) read(s *scanner, whole bool) error {
	if c := s.peek(); c != '{' && c != '[' && c != endOfText {
		return s.expected(savedGain)
	}
	start, isController := s.pos, false
	err := s.object(func(key string) (err error) {
		switch isGain := strings.EqualFold(key, "K"); {
		case isGain && saved.k != nil:
			err = s.errorf("%v", errRepeatedGain)
		case isGain:
			saved.k, err = readShape(s, "K")
		case s.acceptNothing():
		case whole && key == "L":
			saved.l, err = readShape(s, "L")
		case key == "feedback" && s.peek() == '"':
			saved.feedback, err = s.freeText()
		case strings.EqualFold(key, "controller") && s.peek() == '{' && (whole || saved.k == nil):
			saved.controller, err = readController(s)
		default:
			isController = isController || key == formatKey
			err = s.skipValue(1)
		}
		return err
	})
	if err == nil && isController && whole { // the key's value has been saved by itself
		saved.controller, err = readController(&scanner{text: s.text, pos: start})
	}
	if err == nil && saved.k == nil && saved.controller != nil {
		saved.k = saved.controller.arrays["K"]
	}
	if err == nil && saved.k == nil {
		err = errors.New(`the key "K" is missing: expected ` + savedGain)
	}
	return err
}
