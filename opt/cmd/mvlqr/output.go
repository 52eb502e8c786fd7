package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
)

// ending returns a path's extension in lower case, without its dot.
func ending(path string) string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")) }

// definePlot adds --plot. It refuses a name that promises another format.
func definePlot(set *flags.Set, path *string, usage string) {
	set.Func("plot", "F.svg", usage, func(value string) error {
		if format := ending(value); format != "" && format != "svg" {
			return fmt.Errorf("writes SVG, so its file must end in .svg, unlike %q", value)
		}
		*path = value
		return nil
	})
}

// checkOutputs refuses, ahead of the work, a path that cannot be written or that would destroy an input or
// another output. It passes over empty paths.
func (c *console) checkOutputs(paths ...string) error {
	for i, path := range paths {
		info, _ := os.Stat(path)
		switch {
		case path == "":
			continue
		case path == "-":
			return inputErrorf("an output needs the name of a file, not -")
		case slices.Contains(paths[:i], path):
			return inputErrorf("two outputs cannot both be %s", path)
		case slices.ContainsFunc(c.inputs, func(input fs.FileInfo) bool { return os.SameFile(input, info) }):
			return inputErrorf("cannot write %s: it is also an input", path)
		case c.stdoutFile != nil && os.SameFile(c.stdoutFile, info):
			return inputErrorf("cannot write %s: it is also standard output", path)
		}
		if err := outfile.Check(path); err != nil {
			return inputError{err}
		}
	}
	return nil
}
