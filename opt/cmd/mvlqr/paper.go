package main

import (
	"errors"
	"os"
	"path/filepath"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/paper"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

func paperCommand() command {
	return command{
		name: "paper", operand: "DIR",
		summary: "recompute the paper's tables and figures",
		details: "Recomputes the tables and figures of Teng, Wang and Gao's paper. It writes " + paper.ReportName +
			", which has our values beside the printed ones, and the figures as SVG, into DIR, which it makes if need be.",
		example: "paper results",
		define:  func(*flags.Set) action { return rendered(reproduce, render.Paper) },
	}
}

func reproduce(c *console.Console, dir string) (*result.Paper, error) {
	if dir == "" {
		return nil, usage.Errorf("no directory given: name one for the results, as in: mvlqr paper results")
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, usage.Errorf("cannot make the directory %s: %w", dir, errors.Unwrap(err))
	}
	if err := c.CheckOutputs(filepath.Join(dir, paper.ReportName)); err != nil {
		return nil, err
	}
	files, err := paper.Reproduce(c.Status)
	if err != nil {
		return nil, err
	}
	written := new(result.Paper)
	for _, file := range files {
		path := filepath.Join(dir, file.Name)
		if err := outfile.Write(path, file.Data); err != nil {
			return nil, err
		}
		written.Files = append(written.Files, path)
	}
	return written, nil
}
