// Package console is what a command has of the outside world: its input files, standard error and Ctrl-C.
package console

import (
	"context"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"time"
)

// A Console serves one command line. Standard output is not part of it, for that gets the result alone.
type Console struct {
	stdin     io.Reader
	stdinUsed bool
	inputs    []fs.FileInfo // the files read so far

	stdoutFile fs.FileInfo // nil unless standard output is a regular file

	*progress

	// Explain adds to an error what the problem that was read has to say of it.
	Explain func(error) error

	stopCatching func() // nil unless Ctrl-C is being caught
}

// New returns a console on these streams.
func New(stdin io.Reader, stdout, stderr io.Writer) *Console {
	c := &Console{stdin: stdin, progress: &progress{stderr: stderr}, Explain: func(err error) error { return err }}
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
