package main

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// Each fault is an input like one that hung or fooled another solver. Its name begins with its command.
func TestFaults(t *testing.T) {
	// How the command refuses, for each meaning that the reference gives an error.
	refusals := map[string]struct {
		status int
		phrase string
	}{
		"singular":                               {exitNoAnswer, "singular"},
		"not stabilisable":                       {exitNoAnswer, "cannot be stabilised"},
		"no stabilising solution":                {exitNoAnswer, "no stabilising solution"},
		"no stabilising solution, or singular R": {exitNoAnswer, "no stabilising solution"},
	}
	faults := reference(t, "faults")
	for name, members := range faults.value.(map[string]any) {
		command, _, _ := strings.Cut(name, "_")
		line, want := command+" @faults/"+name+".json", faults.at(name)
		if meaning, refused := members.(map[string]any)["error"].(string); refused {
			mvlqr(t, refusals[meaning].status, line, "").complains(refusals[meaning].phrase)
			continue
		}
		if out := mvlqr(t, exitSuccess, line, "").stdout; strings.Contains(out, "NaN") {
			t.Errorf("%s printed\n%s", line, out)
		}
		switch got := succeed(t, line); command {
		case "schur":
			checkEigenvalues(t, got.at("eigenvalues"), want)
		case "lyap":
			got.near(want, want.at("rel_tol").number(), "X")
		default:
			got.near(want, want.at("rel_tol").number(), "P", "K")
		}
	}
}

func checkEigenvalues(t *testing.T, got, want tree) {
	t.Helper()
	left := got.items()
	for _, z := range want.at("eigenvalues").items() {
		i := slices.IndexFunc(left, func(w tree) bool {
			return math.Hypot(w.at("0").number()-z.at("0").number(), w.at("1").number()-z.at("1").number()) <= want.at("eig_tol").number()
		})
		if i < 0 {
			t.Fatalf("%s: %v is not among %v", got.name, z.value, got.value)
		}
		left = slices.Delete(left, i, i+1)
	}
}

// For A = [0 2; 0 0] and Q = I, A Aᵀ = diag(4, 0) and AᵀA = diag(0, 4), and A² = 0.
func TestLyapTransposition(t *testing.T) {
	for _, method := range []string{"schur", "kronecker"} {
		for flag, want := range map[string]string{"": `{"X": [[5, 0], [0, 1]]}`, "--transpose": `{"X": [[1, 0], [0, 5]]}`} {
			got := mvlqr(t, exitSuccess, "lyap - --json --method "+method+" "+flag, `{"A": [[0, 2], [0, 0]], "Q": 1}`).json()
			got.near(decode(t, "want", want), 1e-15, "X")
			if residual, bound := got.at("residual").number(), got.at("error_bound").number(); residual > 1e-15 || bound > 1e-12 {
				t.Errorf("%s: residual %v, error bound %v", got.name, residual, bound)
			}
		}
	}
}
