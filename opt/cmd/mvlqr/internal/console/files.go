package console

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// Read hands the file at path, or standard input for "-", to parse. Its errors name the file.
func (c *Console) Read(path string, parse func(io.Reader) error) error {
	r := c.stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return usage.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil {
			if info.IsDir() {
				return usage.Errorf("cannot read %s: it is a directory", path)
			}
			c.inputs = append(c.inputs, info)
		}
		r = file
	} else if c.stdinUsed {
		return usage.Errorf("only one file can come from standard input")
	}
	c.stdinUsed = c.stdinUsed || path == "-"
	return usage.Blame(Name(path), parse(r))
}

// Name names an input in a message.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// CheckOutputs refuses, ahead of the work, a path that cannot be written or that would destroy an input or
// another output. It passes over empty paths.
func (c *Console) CheckOutputs(paths ...string) error {
	for i, path := range paths {
		info, _ := os.Stat(path)
		switch {
		case path == "":
			continue
		case path == "-":
			return usage.Errorf("an output needs the name of a file, not -")
		case slices.Contains(paths[:i], path):
			return usage.Errorf("two outputs cannot both be %s", path)
		case slices.ContainsFunc(c.inputs, func(input fs.FileInfo) bool { return os.SameFile(input, info) }):
			return usage.Errorf("cannot write %s: it is also an input", path)
		case c.stdoutFile != nil && os.SameFile(c.stdoutFile, info):
			return usage.Errorf("cannot write %s: it is also standard output", path)
		}
		if err := outfile.Check(path); err != nil {
			return usage.Wrap(err)
		}
	}
	return nil
}
