package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// A motor is the numbers of a servo's problem file. Its states are the angle, the speed and the current.
// Its noise is a slow load, and perhaps a white one.
type motor struct {
	text string
	*problemfile.File
}

func readMotor(t *testing.T, text string) motor {
	t.Helper()
	f, err := problemfile.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return motor{text, f}
}

// servos returns the built-in servo, and one that is sampled faster.
func servos(t *testing.T) map[string]motor {
	t.Helper()
	return map[string]motor{
		"example": readMotor(t, mvlqr(t, exitSuccess, "example servo", "").stdout),
		"5 kHz":   readMotor(t, readFile(t, "testdata/loops/servo.json")),
	}
}

// changed returns the motor with its torque constant and its inertia multiplied, and so many more fifths of a step of delay.
func (m motor) changed(t *testing.T, strength, inertia float64, later int) motor {
	t.Helper()
	a, g := m.A.Clone(), m.G.Clone()
	a.Set(1, 1, a.At(1, 1)/inertia)
	a.Set(1, 2, a.At(1, 2)*strength/inertia)
	a.Set(2, 1, a.At(2, 1)*strength)
	g.Scale(1 / inertia)
	keys := decode(t, "the motor", m.text).value.(map[string]any)
	keys["A"], keys["G"], keys["delay"] = a.ToRows(), g.ToRows(), m.Delay[0]+float64(later)*m.DT/substeps
	text, err := json.Marshal(keys)
	if err != nil {
		t.Fatal(err)
	}
	return readMotor(t, string(text))
}

// A bench is testdata/export/motor.c, compiled with the export of a saved controller.
type bench struct{ program, saved string }

func newBench(t *testing.T, design motor) bench {
	t.Helper()
	if _, err := exec.LookPath("gcc"); err != nil || testing.Short() {
		t.Skip("this needs gcc, and is not short")
	}
	dir := t.TempDir()
	b := bench{filepath.Join(dir, "motor"), filepath.Join(dir, "saved.json")}
	writeFile(t, b.saved, mvlqr(t, exitSuccess, "solve - --alpha 0 --json", design.text).stdout)
	export := "export - --lang c --gain " + b.saved
	writeFile(t, filepath.Join(dir, "wide.c"), mvlqr(t, exitSuccess, export+" --name wide", design.text).stdout)
	writeFile(t, filepath.Join(dir, "single.c"), mvlqr(t, exitSuccess, export+" --name single --float32", design.text).prints("is proved stable").stdout)
	compile := exec.Command("gcc", "-O1", "-I", dir, "-o", b.program, "testdata/export/motor.c", "-lm")
	if compile.Stderr = os.Stderr; compile.Run() != nil {
		t.Fatal("the export does not compile")
	}
	return b
}

// substeps are so many that each motor's delay is a whole number of them.
const substeps = 5

// A trial starts a motor from rest at 0, with a step in its set point.
type trial struct {
	single, noisy      bool
	steps, settled     int
	clip, target, load float64
}

// figures are those of a trial. But for the peak, they are of its settled steps.
type figures struct {
	peak, offset float64
	rms          [4]float64 // of the angle's error, the speed, the current and the voltage
}

func (b bench) run(t *testing.T, m motor, q trial) (f figures) {
	t.Helper()
	h, tau := m.DT/substeps, m.NoiseTime[0]
	a, inputs := mat.New(4, 4), mat.New(4, 3)
	for i := range 3 {
		copy(a.Row(i), append(m.A.ToRows()[i], m.G.At(i, 0)))
		inputs.Set(i, 0, m.B.At(i, 0))
		copy(inputs.Row(i)[2:], m.G.Row(i)[1:])
	}
	a.Set(3, 3, -1/tau)
	inputs.Set(3, 1, 1/tau)
	a, inputs, err := dlqr.Sample(a, inputs, h)
	if err != nil {
		t.Fatal(err)
	}
	flag := map[bool]float64{true: 1}
	numbers := fmt.Sprintln(flag[q.single], q.steps, q.settled, substeps, math.Round(m.Delay[0]/h), q.clip, q.target, q.load,
		flag[q.noisy]*math.Sqrt(m.W.At(0, 0)/h), flag[q.noisy]*math.Sqrt(m.W.At(m.W.Rows-1, m.W.Rows-1)/h), flag[q.noisy]*math.Sqrt(m.V.At(0, 0)))
	for i := range 4 {
		numbers += strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprintln(a.Row(i), inputs.Row(i)))
	}
	cmd := exec.Command(b.program)
	cmd.Stdin = strings.NewReader(numbers)
	output, err := cmd.Output()
	if err == nil {
		_, err = fmt.Sscan(string(output), &f.peak, &f.offset, &f.rms[0], &f.rms[1], &f.rms[2], &f.rms[3])
	}
	if err != nil {
		t.Fatalf("%v, in %q", err, output)
	}
	return f
}

func TestTheExportedServoRunsAMotor(t *testing.T) {
	for name, design := range servos(t) {
		b := newBench(t, design)
		t.Run(name+" holds a set point when it is weak, loaded and clipped", func(t *testing.T) { b.checkStep(t, design) })
		t.Run(name+" is as quiet at 1,000 turns", func(t *testing.T) { b.checkChatter(t, design) })
		t.Run(name+" does on other motors what eval says", func(t *testing.T) { b.checkReports(t, design) })
	}
}

func (b bench) checkStep(t *testing.T, design motor) {
	const target = 5
	for _, single := range []bool{false, true} {
		f := b.run(t, design.changed(t, 0.85, 1, 0), trial{single: single, steps: 8000, settled: 7000, clip: 12, target: target, load: 0.02})
		t.Logf("single %v: overshoot %.1f%%, offset %.2g rad, holding %.2g V", single, 100*(f.peak/target-1), f.offset, f.rms[3])
		if !(f.peak < 1.5*target && f.rms[0] < 1e-6 && f.rms[3] > 0.1) {
			t.Fail()
		}
	}
}

// At 1,000 turns a float32 holds the angle to a third of a count, which adds a tenth to the sensor's variance.
func (b bench) checkChatter(t *testing.T, design motor) {
	near := trial{noisy: true, steps: 200_000, settled: 150_000, clip: 12}
	far := near
	far.single, far.target = true, 2000*math.Pi
	want, got := b.run(t, design, near).rms[3], b.run(t, design, far).rms[3]
	if t.Logf("the voltage's rms is %.3g, against %.3g in double at 0", got, want); !(got < 1.1*want) {
		t.Fail()
	}
}

func (b bench) checkReports(t *testing.T, design motor) {
	unstable := 0
	for _, m := range []motor{
		design.changed(t, 0.85, 1, 0), design.changed(t, 1, 1.5, 0), design.changed(t, 1.1, 0.9, 2), design.changed(t, 1, 1, -5),
		design.changed(t, 1, 1, 60), design.changed(t, 1, 0.1, 0),
	} {
		f := b.run(t, m, trial{noisy: true, steps: 100_000, settled: 2000, clip: math.MaxFloat64})
		status, runsAway := exitSuccess, f.peak > 1e6
		if runsAway {
			status, unstable = exitNoAnswer, unstable+1
		}
		report := mvlqr(t, status, "eval - --json --gain "+b.saved, m.text).json().is("stable", !runsAway)
		if runsAway {
			continue
		}
		for i, want := range append(report.at("rms.states").numbers(), report.at("rms.inputs").numbers()...) {
			if t.Logf("rms %.4g, reported %.4g", f.rms[i], want); !(math.Abs(f.rms[i]/want-1) < 0.05) { // 3 standard errors of the slowest signal's
				t.Fail()
			}
		}
	}
	if unstable != 2 {
		t.Errorf("%d motors ran away", unstable)
	}
}
