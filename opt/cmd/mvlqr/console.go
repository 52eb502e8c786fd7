package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
)

// A console is what a command has of the outside world, apart from standard output, which gets its result.
type console struct {
	stdin     io.Reader
	stdinUsed bool
	inputs    []fs.FileInfo // the files read so far

	stderr        io.Writer
	onTerminal    bool
	progressWidth int // of the progress line now showing
	progressTime  time.Time

	stopCatching func() // nil unless Ctrl-C is being caught
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(interface{ Stat() (fs.FileInfo, error) })
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice != 0
}

// write sends text to standard error. If that fails there is nowhere left to say so.
func (c *console) write(text string) { _, _ = io.WriteString(c.stderr, text) }

// log writes a line on standard error.
func (c *console) log(line string) {
	c.clearProgress()
	c.write(line + "\n")
}

// status shows what is being done, on a terminal only, until the next line or the end.
func (c *console) status(line string) {
	if c.onTerminal {
		c.write(fmt.Sprintf("\r%-*s", c.progressWidth, line))
		c.progressWidth, c.progressTime = len(line), time.Now()
	}
}

// progress is status for a line that changes often. It shows at most ten a second.
func (c *console) progress(format string, args ...any) {
	if c.onTerminal && time.Since(c.progressTime) >= 100*time.Millisecond {
		c.status(fmt.Sprintf(format, args...))
	}
}

func (c *console) clearProgress() {
	if c.progressWidth > 0 {
		c.write("\r" + strings.Repeat(" ", c.progressWidth) + "\r")
		c.progressWidth = 0
	}
}

var errInterrupted = errors.New("interrupted")

// interruptible returns a context that Ctrl-C cancels. Another Ctrl-C ends the program at once, but only after a
// second, as tools such as timeout deliver their one signal twice.
func (c *console) interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	c.stopCatching = stop
	return ctx
}

// close gives Ctrl-C its usual meaning again. Call it once the result is out.
func (c *console) close() {
	if c.stopCatching != nil {
		c.stopCatching()
	}
}

// read hands the file at path, or standard input for "-", to parse. Its errors name the file.
func (c *console) read(path string, parse func(io.Reader) error) error {
	r := c.stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return inputErrorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil {
			if info.IsDir() {
				return inputErrorf("cannot read %s: it is a directory", path)
			}
			c.inputs = append(c.inputs, info)
		}
		r = file
	} else if c.stdinUsed {
		return inputErrorf("only one file can come from standard input")
	}
	c.stdinUsed = c.stdinUsed || path == "-"
	return blame(displayPath(path), parse(r))
}

func displayPath(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// blame makes err, unless it is nil, a fault of the named input.
func blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return inputErrorf("%s: %w", name, err)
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
		}
		if err := outfile.Check(path); err != nil {
			return inputError{err}
		}
	}
	return nil
}
