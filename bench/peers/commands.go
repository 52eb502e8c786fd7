package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"example.com/mvlqr/bench/internal/workload"
)

// An errand is one run of the command mvlqr.
type errand struct {
	name   string // of the subcommand
	states int
	file   string // or "" for a random plant
}

// errands returns those for the sizes that were asked for, if any.
func errands(sizes []int) (list []errand) {
	if sizes == nil {
		const largest = "../../fuzz/testdata/corpus/paper/largest.json"
		return []errand{{"solve", 12, ""}, {"solve", 25, largest}, {"solve", 120, ""}, {"risk", 12, ""}, {"risk", 80, ""}, {"risk", 120, ""}}
	}
	for _, n := range sizes {
		list = append(list, errand{"solve", n, ""}, errand{"risk", n, ""})
	}
	return list
}

// A toolbox is a folder with the command, the stopwatch, and a program that does nothing.
type toolbox string

func (t toolbox) path(name string) string { return filepath.Join(string(t), name) }

func (t toolbox) build() error {
	err := os.WriteFile(t.path("empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o600)
	for name, source := range map[string]string{"mvlqr": "example.com/mvlqr/opt/cmd/mvlqr", "stopwatch": "./stopwatch", "empty": t.path("empty.go")} {
		build := exec.Command("go", "build", "-o", t.path(name), source)
		build.Stderr = os.Stderr
		err = errors.Join(err, build.Run())
	}
	return err
}

// time returns the least wall time of one of the toolbox's programs, and its peak memory.
func (t toolbox) time(o options, program string, args ...string) (seconds, bytes float64, err error) {
	stopwatch := exec.Command(t.path("stopwatch"), append([]string{o.duration.String(), o.patience.String(), t.path(program)}, args...)...)
	stopwatch.Stderr = os.Stderr
	text, err := stopwatch.Output()
	if err == nil {
		_, err = fmt.Sscan(string(text), &seconds, &bytes)
	}
	return seconds, bytes, err
}

// problemFile returns the errand's file, and writes it if need be. risk gets the LQR gain.
func (t toolbox) problemFile(e errand) (string, error) {
	if e.file != "" {
		return e.file, nil
	}
	alpha := 0.0
	if e.name == "solve" {
		alpha = 0.01
	}
	text, err := workload.ProblemFile(e.states, alpha)
	if err != nil {
		return "", err
	}
	return t.path("problem.json"), os.WriteFile(t.path("problem.json"), text, 0o600)
}

// printCommands prints what each errand takes beyond an empty program's start-up.
func printCommands(out io.Writer, f *field, o options) (err error) {
	folder, err := os.MkdirTemp("", "peers")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	t := toolbox(folder)
	if err := t.build(); err != nil {
		return err
	}
	startUp, _, err := t.time(o, "empty")
	if err != nil {
		return err
	}
	head := tableHead("command", "states", "time", "peer gradients", "peak memory")
	for _, e := range errands(o.sizes) {
		if o.only != "" && o.only != e.name {
			continue
		}
		line, err := t.line(f, e, startUp, o)
		if err != nil {
			return fmt.Errorf("%s at n = %d: %w", e.name, e.states, err)
		}
		if _, err := fmt.Fprint(out, head, line); err != nil {
			return err
		}
		head = ""
	}
	return nil
}

func (t toolbox) line(f *field, e errand, startUp float64, o options) (string, error) {
	const largestRaced = 512 // beyond it, a race takes minutes
	file, err := t.problemFile(e)
	if err != nil {
		return "", err
	}
	seconds, bytes, err := t.time(o, "mvlqr", e.name, file)
	if err != nil {
		return "", err
	}
	took, gradients := formatTime(seconds-startUp), ""
	if math.IsInf(seconds, 1) {
		took = "over " + formatTime(o.patience.Seconds())
	} else if e.states <= largestRaced {
		c, err := f.race(findRows("gradient")[0], e.states, o.duration)
		if err != nil {
			return "", err
		}
		gradients = fmt.Sprintf("%.0f", (seconds-startUp)/c.peer)
	}
	return tableLine(e.name, strconv.Itoa(e.states), took, gradients, fmt.Sprintf("%.0f MB", bytes/1e6)), nil
}
