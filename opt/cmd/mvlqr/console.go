package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"strings"
	"time"
)

// A console is what a command has of the outside world, apart from standard output, which gets its result.
type console struct {
	stdin     io.Reader
	stdinUsed bool
	inputs    []fs.FileInfo // the files read so far

	stdoutFile fs.FileInfo // nil unless standard output is a regular file

	stderr        io.Writer
	onTerminal    bool
	progressWidth int // of the progress line now showing
	progressTime  time.Time

	stopCatching func() // nil unless Ctrl-C is being caught
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	c := &console{stdin: stdin, stderr: stderr}
	if info := stat(stderr); info != nil {
		c.onTerminal = info.Mode()&fs.ModeCharDevice != 0
	}
	if info := stat(stdout); info != nil && info.Mode().IsRegular() {
		c.stdoutFile = info
	}
	return c
}

// stat returns nil unless w is an open file.
func stat(w io.Writer) (info fs.FileInfo) {
	if file, ok := w.(*os.File); ok {
		info, _ = file.Stat()
	}
	return info
}

// write sends text to standard error. If that fails there is nowhere left to say so.
func (c *console) write(text string) { _, _ = io.WriteString(c.stderr, text) }

// log writes a line on standard error.
func (c *console) log(line string) {
	c.clearProgress()
	c.write(line + "\n")
}

// logNotes is for a result that has no room for its notes.
func (c *console) logNotes(n notes) {
	for _, note := range n {
		c.log("mvlqr: " + note)
	}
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
