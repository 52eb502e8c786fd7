package problemfile

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// checkSensors refuses keys that do not say in one way how the loop is closed.
// likeNoiseInput is true of a C that has a row for each state.
func checkSensors(feedback string, hasC, hasV, likeNoiseInput bool) error {
	switch {
	case feedback == stateFeedback:
		return nil
	case !hasC && hasV:
		return errors.New("the sensors' noise V needs C, their matrix in y = C x + v")
	case !hasC && feedback != "":
		return fmt.Errorf("feedback %q needs C, the sensors' matrix in y = C x", feedback)
	case hasV && feedback == outputFeedback:
		return errors.New(`feedback "output" with V is not supported, as u = K C x has no sensor noise: ` +
			"leave out V, or leave out feedback for a Kalman filter")
	case !hasV && feedback == kalmanFeedback:
		return errors.New(`feedback "kalman" needs V, the covariance of the sensors' noise`)
	case hasC && !hasV && feedback == "":
		text := `C has no stated use: add V, the sensors' noise, for a Kalman filter; or "feedback": "output" for u = K C x; ` +
			`or "feedback": "state" to feed back the whole state and ignore C (Q = CᵀC weighs the output)`
		if likeNoiseInput {
			text += ". If noise enters through C, call it G, or give Sigma = C Cᵀ"
		}
		return errors.New(text)
	}
	return nil
}

// feedback returns what the gain acts on, or nil for the state.
func (f *File) feedback() (dlqr.Feedback, error) {
	if f.Feedback != "" && !slices.Contains(feedbackNames, f.Feedback) {
		return nil, fmt.Errorf("unknown feedback %q: choose %s", f.Feedback, words.List(feedbackNames, "or"))
	}
	switch err := checkSensors(f.Feedback, f.C != nil, f.V != nil, false); {
	case err != nil, f.Feedback == stateFeedback, f.C == nil:
		return nil, err
	case f.V == nil:
		return dlqr.OutputFeedback{C: f.C}, nil
	}
	return dlqr.KalmanFilter{C: f.C, V: f.V}, checkSemidefinite("V", f.V)
}

// checkPattern refuses a K that is nonzero where the pattern is 0.
func (f *File) checkPattern() error {
	if f.K == nil || f.Pattern == nil || f.Controller != nil {
		return nil
	}
	if f.K.Rows != f.Pattern.Rows || f.K.Cols != f.Pattern.Cols {
		return &mat.Error{Kind: mat.ErrShape, Text: "pattern must have the shape of K"}
	}
	for i := range f.K.Rows {
		for j, gain := range f.K.Row(i) {
			if gain != 0 && f.Pattern.At(i, j) == 0 {
				return faultf(mat.ErrRange, "K breaks the pattern: it has %v in row %d, column %d, where pattern has 0", gain, i+1, j+1)
			}
		}
	}
	return nil
}
