package compute

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/schur"
)

// Schur gives the real Schur form of a.
func Schur(a *mat.Dense) (*result.Schur, error) {
	u, t, err := schur.Decompose(a)
	if err != nil {
		return nil, err
	}
	return &result.Schur{U: u.ToRows(), T: t.ToRows(), Eigenvalues: eigenvalues(t)}, nil
}
