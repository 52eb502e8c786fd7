package problemfile

import (
	"bytes"
	"embed"
	"slices"
)

//go:embed examples/*.json
var exampleFiles embed.FS

// exampleNames has the simplest first, and then the templates.
var exampleNames = []string{"steering", "crane", "crane-sensors", "servo", "cooling", "cooling-nonnormal", "quadrotor"}

// Examples returns the names of the built-in problems.
func Examples() []string { return slices.Clone(exampleNames) }

// Example returns a built-in problem as the text of a problem file, in strict JSON.
func Example(name string) ([]byte, error) {
	name, err := lookUpName("example", name, exampleNames)
	if err != nil {
		return nil, err
	}
	return exampleFiles.ReadFile("examples/" + name + ".json")
}

// ReadExample is [Read] for a built-in problem.
func ReadExample(name string) (*File, error) {
	text, err := Example(name)
	if err != nil {
		return nil, err
	}
	return Read(bytes.NewReader(text))
}
