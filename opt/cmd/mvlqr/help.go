package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// verbatim is a result that is only text.
type verbatim string

func (v verbatim) String() string { return string(v) }

func helpCommand() command {
	return command{
		name: "help", operand: "[COMMAND]",
		summary: "list the commands, or describe one",
		details: "Lists the commands, or describes one with its flags and an example.",
		example: "help solve",
		define: func(*flags.Set) action {
			return func(_ *console, name string) (result, error) {
				if name == "" {
					return verbatim(overview()), nil
				}
				cmd, err := findCommand(name)
				if err != nil {
					return nil, err
				}
				return verbatim(cmd.help()), nil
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
	text.Paragraph(`FILE is a JSON problem file, or - for standard input, or is replaced by --example NAME. ` +
		`Flags may stand before or after it. "mvlqr help COMMAND" lists a command's flags.`)
	text.Table("To begin:", report.Table{
		{"mvlqr solve --example steering"},
		{"mvlqr example steering > plant.json"},
		{"mvlqr solve plant.json --alpha 1"},
	})
	return text.String()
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

type version struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	Kernels  string `json:"kernels"`
}

func versionCommand() command {
	return command{
		name:    "version",
		summary: "print the version and the kernel path in use",
		details: "Prints the version, and which matrix kernels this build uses on this processor.",
		example: "version",
		define: func(*flags.Set) action {
			return func(_ *console, operand string) (result, error) {
				if operand != "" {
					return nil, inputErrorf("unexpected argument %q; version takes none", operand)
				}
				v := version{"(devel)", runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, mat.KernelPath()}
				if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
					v.Version = info.Main.Version
				}
				return v, nil
			}
		},
	}
}

func (v version) String() string {
	return fmt.Sprintf("mvlqr %s, %s, %s, %s kernels\n", v.Version, v.Go, v.Platform, v.Kernels)
}
