package main

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

func exampleCommand() command {
	return command{
		name: "example", operand: "[NAME]",
		summary: "list the built-in problems, or print one to start from",
		details: "Lists the built-in problems, or prints one as a problem file to save and edit.",
		example: "example steering",
		define:  func(*flags.Set) action { return rendered(example, render.Examples) },
	}
}

func example(_ *console.Console, name string) (r *result.Examples, err error) {
	r = new(result.Examples)
	if name != "" {
		if r.File, err = problemfile.Example(name); err != nil {
			return nil, usage.Wrap(err)
		}
		return r, nil
	}
	for _, name := range problemfile.Examples() {
		file, err := problemfile.ReadExample(name)
		if err != nil {
			return nil, err
		}
		r.List = append(r.List, result.ExampleEntry{Name: name, Description: file.Description})
	}
	return r, nil
}
