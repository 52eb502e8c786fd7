package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/problemfile"
)

func exampleCommand() command {
	return command{
		name: "example", operand: "[NAME]",
		summary: "list the built-in problems, or print one to start from",
		details: "Lists the built-in problems, or prints one as a problem file to save and edit.",
		example: "example steering",
		define:  func(*flags.Set) action { return example },
	}
}

// An exampleFile is already JSON, so --json changes only its layout.
type exampleFile []byte

func (f exampleFile) String() string               { return string(f) }
func (f exampleFile) MarshalJSON() ([]byte, error) { return f, nil }

type exampleList struct {
	Examples []exampleEntry `json:"examples"`
}

type exampleEntry struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

func example(_ *console, name string) (result, error) {
	if name != "" {
		data, err := problemfile.Example(name)
		if err != nil {
			return nil, inputError{err}
		}
		return exampleFile(data), nil
	}
	var list exampleList
	for _, name := range problemfile.Examples() {
		file, err := problemfile.ReadExample(name)
		if err != nil {
			return nil, err
		}
		list.Examples = append(list.Examples, exampleEntry{name, file.Description})
	}
	return list, nil
}

func (list exampleList) String() string {
	var terms [][2]string
	for _, e := range list.Examples {
		terms = append(terms, [2]string{e.Name, e.Description})
	}
	var text report.Text
	text.Definitions("Built-in problems:", terms)
	text.Paragraph(`"mvlqr example NAME" prints one, and "mvlqr solve --example NAME" solves it.`)
	return text.String()
}
