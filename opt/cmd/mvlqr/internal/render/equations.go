package render

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// LQR returns the report of lqr.
func LQR(r *result.LQR) string {
	text := new(report.Text)
	text.Lines(heading(r.Subject)...)
	addGain(text, "Gain K", r.Subject, r.K)
	addFilterGain(text, r.Subject, r.L)
	text.Matrix("Riccati solution P", r.P)
	newComparison(r.Subject, nil).addMargins(text, r.Margins)
	title := polesTitle(r.Subject)
	if !r.Subject.Continuous {
		title += ", spectral radius " + report.Radius(float64(r.SpectralRadius))
	}
	text.Table(title, poleTable(nil, r.Poles))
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
