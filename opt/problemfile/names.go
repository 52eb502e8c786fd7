package problemfile

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mvlqr/opt/internal/words"
)

// The keys of a problem file, and the names that two of them take.
var (
	numericKeys = []string{
		"A", "B", "Q", "R", "N", "Sigma", "x0", "gamma", "alpha", "mu", "radius", "K",
		"dof", "noise_mean", "samples", "x0_covariance", "x0_set", "dt",
	}
	textKeys = []string{"noise", "time", "name", "description", "source", "license", "note"}
	allKeys  = slices.Concat(numericKeys, textKeys)

	noiseNames = []string{gaussian, uniform, laplace, studentT, recorded}
	timeNames  = []string{discrete, continuous}
)

const (
	gaussian = "gaussian"
	uniform  = "uniform"
	laplace  = "laplace"
	studentT = "student-t"
	recorded = "samples"

	discrete   = "discrete"
	continuous = "continuous"
)

// synonyms maps the names that other tools use, and that no spelling distance
// would find, to ours. They only improve a suggestion.
var synonyms = map[string]string{
	"ts": "dt", "discount": "gamma", "w": "Sigma", "covariance": "Sigma", "gain": "K",
	"nu": "dof", "title": "name", "comment": "note", "remarks": "note",
}

// foreignKeys explains the unknown keys for which the nearest known one would mislead.
var foreignKeys = map[string]string{
	"n":           `the cross term is "N", and the number of states follows from A`,
	"C":           noOutputs,
	"D":           noOutputs,
	"mean":        savedResult,
	"gain_source": savedResult,
	"points":      savedResult,
}

const (
	noOutputs   = "the whole state is fed back, so leave out C and D; to weigh the output C x, make Q = CᵀC"
	savedResult = "this seems to be a saved result, and not a problem"
)

// lookUpKey returns the key that is meant, in its usual letter case.
func lookUpKey(key string) (string, error) {
	if why, ok := foreignKeys[key]; ok {
		return "", fmt.Errorf("unknown key %q: %s", key, why)
	}
	if i := slices.IndexFunc(allKeys, func(known string) bool { return strings.EqualFold(known, key) }); i >= 0 {
		return allKeys[i], nil
	}
	return "", fmt.Errorf("unknown key %q: did you mean %q?", key, nearestKey(strings.ToLower(key)))
}

func nearestKey(key string) string {
	if known, ok := synonyms[key]; ok {
		return known
	}
	distance := func(known string) int { return words.Distance(strings.ToLower(known), key) }
	return slices.MinFunc(allKeys, func(a, b string) int { return distance(a) - distance(b) })
}

// lookUpName returns the one of names that is meant, whatever the letter case,
// and with a space or an underscore for a hyphen.
func lookUpName(what, name string, names []string) (string, error) {
	plain := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(name)))
	if !slices.Contains(names, plain) {
		return "", fmt.Errorf("unknown %s %q: choose %s", what, excerpt([]byte(name)), words.List(names, "or"))
	}
	return plain, nil
}
