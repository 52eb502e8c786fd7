package main

import (
	"errors"
	"os"
	"path/filepath"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/paper"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

func paperCommand() command {
	return command{
		name: "paper", operand: "DIR",
		summary: "recompute the paper's tables and figures",
		details: "Recomputes the tables and figures of Teng, Wang and Gao's paper. It writes " + paper.ReportName +
			", which has our values beside the printed ones, and the figures as SVG, into DIR, which it makes if need be.",
		example: "paper results",
		define:  func(*flags.Set) action { return reproduce },
	}
}

type writtenFiles struct {
	Files []string `json:"files"`
}

func reproduce(c *console, dir string) (result, error) {
	if dir == "" {
		return nil, inputErrorf("no directory given: name one for the results, as in: mvlqr paper results")
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, inputErrorf("cannot make the directory %s: %w", dir, errors.Unwrap(err))
	}
	if err := c.checkOutputs(filepath.Join(dir, paper.ReportName)); err != nil {
		return nil, err
	}
	files, err := paper.Reproduce(c.status)
	if err != nil {
		return nil, err
	}
	var written writtenFiles
	for _, file := range files {
		path := filepath.Join(dir, file.Name)
		if err := outfile.Write(path, file.Data); err != nil {
			return nil, err
		}
		written.Files = append(written.Files, path)
	}
	return written, nil
}

func (w writtenFiles) String() string {
	var table report.Table
	for _, path := range w.Files {
		table.Add(path)
	}
	var text report.Text
	text.Table("Wrote", table)
	return text.String()
}
