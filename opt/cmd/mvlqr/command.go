package main

import (
	"errors"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// A command is one of the words that may follow "mvlqr".
type command struct {
	name, operand    string
	summary, details string
	example          string // the arguments of a command line that works as it stands

	// define adds the command's flags to a set, and returns the action that will read them.
	define func(*flags.Set) action
}

// An action does a command's work, and returns what belongs on standard output.
type action func(c *console.Console, operand string, asJSON bool) ([]byte, error)

// rendered is the action that prints the result of run as JSON, or else as text gives it.
// run returns a result beside an error when it has part of an answer.
func rendered[R any](run func(c *console.Console, operand string) (*R, error), text func(*R) string) action {
	return func(c *console.Console, operand string, asJSON bool) ([]byte, error) {
		r, err := run(c, operand)
		switch {
		case r == nil:
			return nil, err
		case asJSON:
			output, encodeErr := report.JSON(r)
			return output, errors.Join(err, encodeErr)
		}
		return []byte(text(r)), err
	}
}

// prepare returns all of the command's flags, its action, and where --json will be recorded.
func (cmd command) prepare() (set *flags.Set, act action, asJSON *bool) {
	set, asJSON = new(flags.Set), new(bool)
	act = cmd.define(set)
	if cmd.name != "help" {
		set.Bool(asJSON, "json", "print one JSON object, at full precision")
	}
	return set, act, asJSON
}

func (cmd command) usage() string {
	line := strings.TrimSpace("mvlqr " + cmd.name + " " + cmd.operand)
	if set, _, _ := cmd.prepare(); len(set.Usage()) > 0 {
		line += " [flags]"
	}
	return line
}

func (cmd command) help() string {
	var text report.Text
	text.Paragraph("Usage: %s", cmd.usage())
	text.Paragraph("%s", cmd.details)
	if set, _, _ := cmd.prepare(); len(set.Usage()) > 0 {
		text.Definitions("Flags:", set.Usage())
	}
	text.Table("Example:", report.Table{{"mvlqr " + cmd.example}})
	return text.String()
}
