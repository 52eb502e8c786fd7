package render

import (
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// LQR returns the report of lqr.
func LQR(r *result.LQR) string {
	text := new(report.Text)
	text.Lines(heading(r.Subject)...)
	addGain(text, "Gain K", r.Subject, r.K)
	addFilterGain(text, r.Subject, r.L)
	text.LabelledMatrix("Riccati solution P", r.P, r.Subject.Names.Columns, r.Subject.Names.Columns)
	newComparison(r.Subject, nil).addMargins(text, r.Margins)
	title := polesTitle(r.Subject)
	if !r.Subject.Continuous {
		title += ", spectral radius " + report.Radius(float64(r.SpectralRadius))
	}
	text.Table(title, poleTable(nil, r.Poles))
	return finish(text, r.Notes)
}

// Kalman returns the report of kalman.
func Kalman(r *result.Kalman) string {
	s, when := r.Subject, ""
	text := new(report.Text)
	text.Lines(heading(s)...)
	addFilterGain(text, s, r.L)
	if !s.Continuous {
		text.LabelledMatrix("The predictor's gain A L, for x⁻ ← A x⁻ + B u + A L (y − C x⁻)", r.Predictor, s.Names.Columns, s.Names.Sensors)
		when = ", before a measurement"
	}
	var errors report.Table
	for i, row := range r.P {
		errors.AddNumbers(s.Names.Columns[i], math.Sqrt(max(row[i], 0)))
	}
	text.Table("Standard deviations of the estimate's error"+when, errors)
	text.LabelledMatrix("Its covariance P", r.P, s.Names.Columns, s.Names.Columns)
	text.Table("The filter's poles", poleTable(nil, r.Poles))
	return finish(text, r.Notes)
}

// Lyap returns the report of lyap.
func Lyap(r *result.Lyap) string {
	text := new(report.Text)
	text.Matrix("Solution of "+r.Equation, r.X)
	text.Table("", report.Table{
		{"relative residual", report.Short(float64(r.Residual), 2)},
		{"relative error, estimated bound", report.Short(float64(r.ErrorBound), 2)},
		{"separation, estimated", report.Short(float64(r.Separation), 2)},
	})
	return finish(text, r.Notes)
}

// Schur returns the report of schur.
func Schur(r *result.Schur) string {
	var table report.Table
	for _, z := range spectrumLines(r.Eigenvalues) {
		table.Add(z)
	}
	text := new(report.Text)
	text.Table("Eigenvalues", table)
	text.Matrix("T, in A = U T Uᵀ", r.T)
	text.Matrix("U", r.U)
	return finish(text, r.Notes)
}
