// Mvlqr finds the feedback gain that best trades the mean of a quadratic cost against its
// variance, and evaluates, simulates, audits and exports such gains.
//
// Usage:
//
//	mvlqr COMMAND FILE [flags]
//
// "mvlqr help" lists the commands, and "mvlqr help COMMAND" describes one. To begin:
//
//	mvlqr solve --example steering
//
// # Layout
//
// Every subcommand takes the same three steps. Each step is a package under internal, with a file for each
// subcommand, and none of the three imports another.
//
//	flags and files ──request──▶ job ──compute──▶ result ──render──▶ text, CSV or SVG
//
// compute calls the module's public packages, and has no formula of its own. A result's tagged fields are its JSON.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// The exit statuses.
const (
	exitSuccess  = 0
	exitNoAnswer = 1 // or no complete one
	exitBadInput = 2
)

func main() {
	paceCollector()
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// paceCollector puts off the first garbage collection until the heap has 32 MB, which a small problem never
// reaches. From then on it collects often: matrices hold no pointers, so that is cheap, and lowers the peak memory.
func paceCollector() {
	debug.SetGCPercent(800)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, 10)
}

// run carries out one command line, and returns its exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := console.New(stdin, stdout, stderr)
	defer c.Close()
	if len(args) == 0 {
		c.Log(strings.TrimSuffix(overview(), "\n"))
		return exitBadInput
	}
	output, err := dispatch(c, args)
	c.ClearProgress()
	if len(output) > 0 {
		if _, writeErr := stdout.Write(output); writeErr != nil {
			err = fmt.Errorf("cannot write to standard output: %w", writeErr)
		}
	}
	if err == nil {
		return exitSuccess
	}
	c.Log("mvlqr: " + report.Plain(c.Explain(err).Error()))
	if usage.Is(err) || errors.Is(err, errors.ErrUnsupported) {
		return exitBadInput
	}
	return exitNoAnswer
}

// dispatch returns what belongs on standard output. There may be some even beside an error.
func dispatch(c *console.Console, args []string) ([]byte, error) {
	cmd, err := findCommand(args[0])
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(args[1:], isHelpFlag) {
		return []byte(cmd.help()), nil
	}
	set, act, asJSON := cmd.prepare()
	operands, err := set.Parse(args[1:])
	if err != nil {
		return nil, explain(cmd, err)
	}
	if len(operands) > 1 {
		return nil, usage.Errorf("unexpected argument %q; usage: %s", operands[1], cmd.usage())
	}
	return act(c, strings.Join(operands, ""), *asJSON)
}
