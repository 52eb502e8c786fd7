package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/export"
)

// awkward has every way out of a comment, in either language.
const awkward = "a */ b /* c\n#error d\r//go:embed e\n// +build f\n\u202e\ufeff\x00\xff\u2028 %s ??/"

var (
	controller = export.Controller{
		K:       mat.FromRows([][]float64{{-1.0 / 3, 2e-300, 7}, {math.Pi, -1e21, 0}}),
		Figures: dlqr.Evaluation{Mean: 165.25, Variance: 317.5, SpectralRadius: 0.8},
		Problem: awkward, Origin: `ends in \`, DT: 0.02,
	}
	state = []float64{0.7, -1e-21, 0.3} // the drivers below use it too
)

// build writes the files into a new directory, runs the commands there, and returns the last one's output.
func build(t *testing.T, files map[string]string, commands ...[]string) (output []byte) {
	t.Helper()
	if _, err := exec.LookPath(commands[0][0]); err != nil || testing.Short() {
		t.Skipf("this needs %s, and is not short", commands[0][0])
	}
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	for _, words := range commands {
		cmd := exec.Command(words[0], words[1:]...)
		cmd.Dir = dir
		var err error
		if output, err = cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", words, err, output)
		}
	}
	return output
}

// checkOutput compares a driver's u, and the first entry of its gain, with the library's.
func checkOutput(t *testing.T, output []byte) {
	t.Helper()
	var u [2]float64
	var first float64
	if _, err := fmt.Sscan(string(output), &u[0], &u[1], &first); err != nil {
		t.Fatalf("%v in %q", err, output)
	}
	want := mat.New(2, 1)
	mat.Mul(want, controller.K, mat.Wrap(3, 1, state))
	for i := range u {
		if math.Abs(u[i]-want.At(i, 0)) > 1e-15*math.Abs(u[i]) {
			t.Errorf("u[%d] = %v, want %v", i, u[i], want.At(i, 0))
		}
	}
	if first != controller.K.At(0, 0) {
		t.Errorf("the gain lost digits: %v", first)
	}
}

func TestCCompilesAndAgreesWithTheLibrary(t *testing.T) {
	source, err := controller.C("steer")
	if err != nil {
		t.Fatal(err)
	}
	const driver = `#include <stdio.h>
#include "steer.c"
int main(void) {
	double u[STEER_INPUTS], x[STEER_STATES] = {0.7, -1e-21, 0.3};
	steer_control(u, x);
	printf("%.17g %.17g %.17g\n", u[0], u[1], steer_gain[0][0]);
	return 0;
}
`
	const gcc = "gcc -std=c99 -pedantic -Wall -Wextra -Wmissing-prototypes -Werror "
	checkOutput(t, build(t, map[string]string{"steer.c": string(source), "main.c": driver},
		strings.Fields(gcc+"-c steer.c"), strings.Fields(gcc+"-o driver main.c"), []string{"./driver"}))
}

func TestGoPassesVetAndAgreesWithTheLibrary(t *testing.T) {
	source, err := controller.Go("main")
	if err != nil {
		t.Fatal(err)
	}
	if formatted, err := format.Source(source); err != nil || !bytes.Equal(formatted, source) {
		t.Errorf("gofmt would change the file (error %v):\n%s", err, source)
	}
	const driver = `package main

import "fmt"

func main() {
	u := Control([States]float64{0.7, -1e-21, 0.3})
	fmt.Println(u[0], u[1], Gain[0][0])
}
`
	checkOutput(t, build(t, map[string]string{"go.mod": "module driver\n", "gain.go": string(source), "main.go": driver},
		strings.Fields("go vet ."), strings.Fields("go run .")))
}

func TestCommentGivesTheFigures(t *testing.T) {
	unstable := controller
	alpha := 0.25
	unstable.Figures.SpectralRadius, unstable.Alpha, unstable.Status, unstable.Unfinished = 1.05, &alpha, "stalled", true
	source, err := unstable.C("steer")
	if err != nil {
		t.Fatal(err)
	}
	for _, phrase := range []string{"u = K x", "165.25", "317.5", "dt = 0.02", "does not stabilise", "alpha            0.25", `"stalled"`, "unfinished"} {
		if !bytes.Contains(source, []byte(phrase)) {
			t.Errorf("no %q in\n%s", phrase, source)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for _, name := range []string{"", "9lives", "a-b", "a\n", "_", "é", "func", "init", "documentation"} {
		if _, err := controller.Go(name); !errors.Is(err, export.ErrName) {
			t.Errorf("the name %q was taken", name)
		}
	}
	for _, name := range []string{"x_", "a__b", "sem", "mtx", "atomic", "pthread_mutex", "res"} {
		if _, err := controller.Header(name); !errors.Is(err, export.ErrName) {
			t.Errorf("the name %q was taken for C", name)
		}
		if _, err := controller.Go(name); err != nil {
			t.Errorf("the name %q was refused for Go: %v", name, err)
		}
	}
	for _, name := range []string{"my_sem", "semaphore", "torque", "engine", "timer", "clock", "lc_filter", "sem_stage", "SIG"} {
		if _, err := controller.C(name); err != nil {
			t.Error(err)
		}
	}
	for _, k := range []*mat.Dense{nil, mat.New(0, 2), mat.Diagonal(math.NaN())} {
		if _, err := (export.Controller{K: k}).C("steer"); err == nil {
			t.Errorf("the gain %v was taken", k)
		}
	}
}
