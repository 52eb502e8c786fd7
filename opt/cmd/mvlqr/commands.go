package main

import (
	"errors"
	"fmt"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/internal/words"
)

// A command is one of the words that may follow "mvlqr".
type command struct {
	name, operand    string
	summary, details string
	example          string // the arguments of a command line that works as it stands

	// define adds the command's flags to a set, and returns the action that will read them.
	define func(*flags.Set) action
}

// An action does a command's work. It returns a result beside an error when it has part of an answer.
type action func(c *console, operand string) (result, error)

// A result's String is its readable report, and its exported fields are its JSON.
type result fmt.Stringer

func commands() []command {
	return []command{
		solveCommand(), evalCommand(), frontierCommand(), sensitivityCommand(), simulateCommand(), riskCommand(),
		auditCommand(), exportCommand(), lqrCommand(), lyapCommand(), schurCommand(), paperCommand(),
		exampleCommand(), helpCommand(), versionCommand(),
	}
}

func findCommand(name string) (command, error) {
	switch {
	case isHelpFlag(name):
		name = "help"
	case name == "--version", name == "-version":
		name = "version"
	}
	var names []string
	for _, cmd := range commands() {
		if cmd.name == name {
			return cmd, nil
		}
		names = append(names, cmd.name)
	}
	if strings.HasPrefix(name, "-") || strings.Contains(name, ".") {
		return command{}, inputErrorf("a command must come before %q, as in: mvlqr solve FILE", name)
	}
	return command{}, inputErrorf("unknown command %q; %s", name, suggest(name, names, `"mvlqr help" lists them`))
}

func isHelpFlag(word string) bool { return word == "-h" || word == "-help" || word == "--help" }

// prepare returns all of the command's flags, its action, and where --json will be recorded.
func (cmd command) prepare() (set *flags.Set, act action, asJSON *bool) {
	set, asJSON = new(flags.Set), new(bool)
	act = cmd.define(set)
	if cmd.name != "help" {
		set.Bool(asJSON, "json", "print one JSON object, at full precision")
	}
	return set, act, asJSON
}

// explain completes an error in the command's flags. A flag that it lacks may belong to other commands.
func (cmd command) explain(err error) error {
	var unknown *flags.UnknownError
	if !errors.As(err, &unknown) {
		return inputError{err}
	}
	var owners []string
	for _, other := range commands() {
		if set, _, _ := other.prepare(); set.Has(unknown.Name) {
			owners = append(owners, other.name)
		}
	}
	switch {
	case unknown.Nearest != "":
		return inputError{err}
	case owners != nil:
		return inputErrorf("--%s is for %s, not for %s", unknown.Name, words.List(owners, "and"), cmd.name)
	}
	return inputErrorf(`%w; "mvlqr help %s" lists the flags`, err, cmd.name)
}

// notes are what a report has to say beside its figures, such as why one does not exist.
type notes []string

func (n *notes) add(format string, args ...any) { *n = append(*n, fmt.Sprintf(format, args...)) }

// finish ends a report with the notes.
func (n notes) finish(text *report.Text) string {
	for _, note := range n {
		text.Paragraph("%s", note)
	}
	return text.String()
}

// MarshalJSON gives a list even when there are no notes.
func (n notes) MarshalJSON() ([]byte, error) { return report.JSON(append([]string{}, n...)) }
