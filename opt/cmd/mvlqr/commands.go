package main

import (
	"errors"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
)

// commands lists them in the order of the help.
func commands() []command {
	return []command{
		solveCommand(),
		evalCommand(),
		frontierCommand(),
		sensitivityCommand(),
		responseCommand(),
		simulateCommand(),
		riskCommand(),
		auditCommand(),
		exportCommand(),
		lqrCommand(),
		kalmanCommand(),
		lyapCommand(),
		schurCommand(),
		paperCommand(),
		exampleCommand(),
		helpCommand(),
		versionCommand(),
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
		return command{}, usage.Errorf("a command must come before %q, as in: mvlqr solve FILE", name)
	}
	return command{}, usage.Errorf("unknown command %q; %s", name, suggest(name, names, `"mvlqr help" lists them`))
}

func isHelpFlag(word string) bool { return word == "-h" || word == "-help" || word == "--help" }

// explain completes an error in the command's flags. A flag that it lacks may belong to other commands.
func explain(cmd command, err error) error {
	var unknown *flags.UnknownError
	if !errors.As(err, &unknown) {
		return usage.Wrap(err)
	}
	var owners []string
	for _, other := range commands() {
		if set, _, _ := other.prepare(); set.Has(unknown.Name) {
			owners = append(owners, other.name)
		}
	}
	switch {
	case unknown.Nearest != "":
		return usage.Wrap(err)
	case owners != nil:
		return usage.Errorf("--%s is for %s, not for %s", unknown.Name, words.List(owners, "and"), cmd.name)
	}
	return usage.Errorf(`%w; "mvlqr help %s" lists the flags`, err, cmd.name)
}

// suggest completes a complaint about word with the name that was probably meant, or else with fallback.
func suggest(word string, names []string, fallback string) string {
	if nearest := flags.Nearest(word, names); nearest != "" {
		return "did you mean " + nearest + "?"
	}
	return fallback
}
func helpCommand() command {
	return command{
		name: "help", operand: "[COMMAND]",
		summary: "list the commands, or describe one",
		details: "Lists the commands, or describes one with its flags and an example.",
		example: "help solve",
		define: func(*flags.Set) action {
			return func(_ *console.Console, name string, _ bool) ([]byte, error) {
				if name == "" {
					return []byte(overview()), nil
				}
				cmd, err := findCommand(name)
				if err != nil {
					return nil, err
				}
				return []byte(cmd.help()), nil
			}
		},
	}
}

func overview() string {
	var terms [][2]string
	for _, cmd := range commands() {
		terms = append(terms, [2]string{cmd.name, cmd.summary})
	}
	var text report.Text
	text.Paragraph("mvlqr finds the feedback gain that best trades the mean of an LQR cost against its variance.")
	text.Paragraph("Usage: mvlqr COMMAND FILE [flags]")
	text.Definitions("Commands:", terms)
	text.Paragraph(`FILE is a problem file (JSON, .mat or .npz), or - for standard input, or is replaced by --example NAME. ` +
		`Flags may stand before or after it. "mvlqr help COMMAND" lists a command's flags.`)
	text.Table("To begin:", report.Table{
		{"mvlqr solve --example steering"},
		{"mvlqr example crane > plant.json"},
		{"mvlqr solve plant.json --budget 5%"},
	})
	return text.String()
}
