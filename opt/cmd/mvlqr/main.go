// Mvlqr finds the state-feedback gain that best trades the mean of a discounted quadratic cost against its
// variance, and evaluates, simulates, audits and exports such gains.
//
// Usage:
//
//	mvlqr COMMAND FILE [flags]
//
// "mvlqr help" lists the commands, and "mvlqr help COMMAND" describes one. To begin:
//
//	mvlqr solve --example steering
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// The exit statuses.
const (
	exitSuccess  = 0
	exitNoAnswer = 1 // or no complete one
	exitBadInput = 2
)

func main() {
	// Matrices hold no pointers, so collecting often is cheap, and lowers the peak memory.
	debug.SetGCPercent(25)
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out one command line, and returns its exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := newConsole(stdin, stdout, stderr)
	defer c.close()
	if len(args) == 0 {
		c.log(strings.TrimSuffix(overview(), "\n"))
		return exitBadInput
	}
	output, err := dispatch(c, args)
	c.clearProgress()
	if len(output) > 0 {
		if _, writeErr := stdout.Write(output); writeErr != nil {
			err = fmt.Errorf("cannot write to standard output: %w", writeErr)
		}
	}
	if err == nil {
		return exitSuccess
	}
	c.log("mvlqr: " + report.Plain(err.Error()))
	if errors.As(err, new(inputError)) || errors.Is(err, errors.ErrUnsupported) {
		return exitBadInput
	}
	return exitNoAnswer
}

// dispatch returns what belongs on standard output. There may be some even beside an error.
func dispatch(c *console, args []string) ([]byte, error) {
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
		return nil, cmd.explain(err)
	}
	if len(operands) > 1 {
		return nil, inputErrorf("unexpected argument %q; usage: %s", operands[1], cmd.usage())
	}
	answer, err := act(c, strings.Join(operands, ""))
	switch {
	case answer == nil:
		return nil, err
	case *asJSON:
		output, encodeErr := report.JSON(answer)
		return output, errors.Join(err, encodeErr)
	}
	return []byte(answer.String()), err
}

// An inputError is bad usage or a bad file.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func inputErrorf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// suggest completes a complaint about word with the name that was probably meant, or else with fallback.
func suggest(word string, names []string, fallback string) string {
	if nearest := flags.Nearest(word, names); nearest != "" {
		return "did you mean " + nearest + "?"
	}
	return fallback
}
