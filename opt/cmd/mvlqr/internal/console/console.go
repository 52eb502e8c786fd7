// Package console is what a command has of the outside world: its input files, standard error and Ctrl-C.
package console

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"strings"
	"time"
)

// A Console serves one command line. Standard output is not part of it, for that gets the result alone.
type Console struct {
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

// New returns a console on these streams.
func New(stdin io.Reader, stdout, stderr io.Writer) *Console {
	c := &Console{stdin: stdin, stderr: stderr}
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
func (c *Console) write(text string) { _, _ = io.WriteString(c.stderr, text) }

// Log writes a line on standard error.
func (c *Console) Log(line string) {
	c.ClearProgress()
	c.write(line + "\n")
}

// LogNotes is for a result that has no room for its notes.
func (c *Console) LogNotes(notes []string) {
	for _, note := range notes {
		c.Log("mvlqr: " + note)
	}
}

// Status shows what is being done, on a terminal only, until the next line or the end.
func (c *Console) Status(line string) {
	if c.onTerminal {
		c.write(fmt.Sprintf("\r%-*s", c.progressWidth, line))
		c.progressWidth, c.progressTime = len(line), time.Now()
	}
}

// Progress is Status for a line that changes often. It shows at most ten a second.
func (c *Console) Progress(format string, args ...any) {
	if c.onTerminal && time.Since(c.progressTime) >= 100*time.Millisecond {
		c.Status(fmt.Sprintf(format, args...))
	}
}

// ClearProgress removes the line of Status or Progress.
func (c *Console) ClearProgress() {
	if c.progressWidth > 0 {
		c.write("\r" + strings.Repeat(" ", c.progressWidth) + "\r")
		c.progressWidth = 0
	}
}

// Interruptible returns a context that Ctrl-C cancels. Another Ctrl-C ends the program at once, but only after a
// second, as tools such as timeout deliver their one signal twice.
func (c *Console) Interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	c.stopCatching = stop
	return ctx
}

// Close gives Ctrl-C its usual meaning again. Call it once the result is out.
func (c *Console) Close() {
	if c.stopCatching != nil {
		c.stopCatching()
	}
}
