package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestSolveGivesThePapersGains(t *testing.T) {
	mvlqr(t, exitSuccess, "solve --example steering", "").prints("-1.92039 -3.44970", "standard deviation 17.8271 25.1674 -29.17%")
	paper := reference(t, "paper")
	for _, want := range paper.at("table2").items() {
		for _, method := range []string{"newton", "gradient"} {
			got := succeed(t, fmt.Sprint("solve --alpha ", want.at("alpha").value, " @paper/steering.json --method ", method))
			got.near(want, 1e-5, "K", "mean", "variance", "objective", "alpha")
			got.at("lqr").is("stable", true).near(paper.at("steering_lqr"), 1e-9, "K", "mean", "variance")
			got.is("mu", 0.01).is("theta", nil).is("barrier_binds", false)
			for _, key := range []string{"penalized_objective", "spectral_radius", "gradient_norm", "status", "iterations", "evaluations", "lqr.objective"} {
				got.at(key)
			}
		}
	}
	mvlqr(t, exitSuccess, "solve --example steering --method gradient --alpha 50", "").prints("stalled at rounding level")
}

func TestReportHidesRoundingButNotSmallEntries(t *testing.T) {
	mvlqr(t, exitSuccess, "eval -", `{"A": [[0, 0], [0, 0]], "B": [[1, 0], [0, 1]], "K": [[0.5, 1e-18], [1e-19, 0.5]], `+
		`"Q": 1, "R": 1, "Sigma": 1, "x0": [1, 1], "gamma": 0.5}`).prints("x1 x2 u1 0.500000 ~0 u2 ~0 0.500000")
	mvlqr(t, exitSuccess, "lyap -", `{"A": [[0, 0], [0, 0]], "Q": [1, 1e-18]}`).prints("1.00000 0 0 1.00000e-18")
}

func TestSolveBeyondThePaper(t *testing.T) {
	beyond := reference(t, "beyond")
	for _, name := range []string{"uniform", "laplace", "student_t", "gusts", "biased", "random_start", "worst_start"} {
		got := succeed(t, "solve @beyond/"+name+".json")
		got.near(beyond.at(name+".best"), 1e-6, "penalized_objective")
		got.near(beyond.at(name), 1e-8, "lqr.mean", "lqr.variance")
	}
	succeed(t, "solve @beyond/worst_start.json").is("starts.0.worst", true).is("starts.1.worst", true).is("starts.2.worst", false)
	mvlqr(t, exitSuccess, "solve @beyond/worst_start.json", "").prints("229.253 worst 3")
}

func TestNoiseLogReplacesSigma(t *testing.T) {
	log := "Gusts\r\nside;yaw\r\n"
	for _, row := range decode(t, "gusts", readFile(t, corpus+"/beyond/gusts.json")).at("samples").items() {
		log += strings.ReplaceAll(fmt.Sprintf("%v;%v\r\n", row.at("0").value, row.at("1").value), ".", ",")
	}
	const line = "solve @paper/steering.json --noise-samples - --json"
	got := mvlqr(t, exitSuccess, line, log).prints("Sigma is not used").json()
	got.near(reference(t, "beyond").at("gusts.best"), 1e-6, "penalized_objective")
	mvlqr(t, exitBadInput, line, "0.1,0.2\n0.3\n").complains("line 2")
}

func TestLongPipedLogIsReadWhole(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	comments := strings.Repeat(strings.Repeat("# ", 512)+"\n", 9<<10) // more than is kept in memory
	mvlqr(t, exitSuccess, "eval --example steering --noise-samples -", "0.5,0.2\n"+comments+"0.1,0.3\n").prints("2 noise samples")
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind %v, with error %v", left, err)
	}
}

func TestSolveSaysWhenTheBarrierHoldsTheLoop(t *testing.T) {
	mvlqr(t, exitSuccess, "solve -", lazyLQR+"}").prints("LQR gain does not stabilise", "the barrier that keeps the loop stable")
	got := mvlqr(t, exitSuccess, "solve - --radius 0.9 --json", lazyLQR+`, "K": 0}`).prints("did not start from it").json()
	got.is("barrier_binds", true).is("lqr.stable", false)
	if radius, mu := got.at("spectral_radius").number(), got.at("mu").number(); radius >= 0.9 || mu != 0 {
		t.Errorf("spectral radius %v, with mu %v", radius, mu)
	}
	mvlqr(t, exitNoAnswer, "solve - --mu 0", lazyLQR+"}").complains("try a mu above 0")
}

func TestSolveNeedsNoLQRGain(t *testing.T) {
	const uncosted = `{"A": 2, "B": 1, "Q": 0, "R": 1, "Sigma": 1, "x0": 1, "gamma": 0.25, "alpha": 1}`
	mvlqr(t, exitSuccess, "solve - --json", uncosted).json().is("lqr", nil)
	mvlqr(t, exitSuccess, "solve -", uncosted).prints("no LQR gain to compare with")
}

func TestIterationLimitStillPrintsTheGain(t *testing.T) {
	out := mvlqr(t, exitNoAnswer, "solve --example steering --max-iterations 1 --trace --json", "").complains("iteration limit", "gradient norm")
	got := out.json().is("status", "iteration-limit").is("iterations", 1.0)
	if got.at("objective").number() >= got.at("lqr.objective").number() {
		t.Errorf("the step gained nothing:\n%s", out.stdout)
	}
}

// ctrlC is a standard error that interrupts the test's own process when it is first written to.
// It does so twice, as timeout does.
type ctrlC struct {
	bytes.Buffer
	once sync.Once
}

func (c *ctrlC) WriteString(text string) (n int, err error) {
	c.once.Do(func() {
		heard := make(chan os.Signal, 1)
		signal.Notify(heard, os.Interrupt)
		defer signal.Stop(heard)
		var self *os.Process
		self, err = os.FindProcess(os.Getpid())
		for i := 0; i < 2 && err == nil; i++ {
			if err = self.Signal(os.Interrupt); err == nil {
				<-heard // or it might arrive in a later test
				time.Sleep(20 * time.Millisecond)
			}
		}
	})
	if err != nil {
		return 0, err
	}
	return c.Buffer.WriteString(text)
}

func TestCtrlCPrintsTheBestGainSoFar(t *testing.T) {
	if runtime.GOOS == "windows" || runtime.GOARCH == "wasm" {
		t.Skip("a process cannot interrupt itself here")
	}
	var stdout bytes.Buffer
	var stderr ctrlC
	const line = "solve --example quadrotor --method gradient --max-iterations 1e5 --trace --json"
	if status := run(strings.Fields(line), nil, &stdout, &stderr); status != exitNoAnswer {
		t.Errorf("exit status %d", status)
	}
	contains(t, line, stderr.String(), "interrupted")
	if got := decode(t, line, stdout.String()).is("status", "stopped"); got.at("spectral_radius").number() >= 1 || len(got.at("K").numbers()) != 48 {
		t.Errorf("no stabilising gain in\n%s", &stdout)
	}
}

func TestSolveLEQG(t *testing.T) {
	for _, want := range reference(t, "paper").at("leqg").items() {
		got := succeed(t, fmt.Sprint("solve @paper/steering.json --leqg ", want.at("theta").value)).is("alpha", nil)
		got.near(want, 1e-5, "K", "objective", "mean", "variance", "theta")
	}
	mvlqr(t, exitSuccess, "solve --example steering --leqg 0.1", "").prints("Status: converged.", "mu is 0, as LEQG")
	got := mvlqr(t, exitNoAnswer, "solve --example steering --leqg 5 --json", "").complains("breakdown", "largest theta").json()
	if theta := got.is("lqr.objective", nil).at("theta").number(); theta < 0.2 || theta > 1 {
		t.Errorf("reached theta %v", theta)
	}
}

func TestFrontierKeepsItsGoodPoints(t *testing.T) {
	t.Chdir(t.TempDir())
	paper := reference(t, "paper")
	got := mvlqr(t, exitNoAnswer, "frontier --example steering --alphas 0.2,1e308,1 --thetas 0.1,5 --csv f.csv --plot f.svg --json", "").
		complains("2 of 5 points").json()
	got.at("points.0").near(paper.at("table2.2"), 1e-5, "K", "mean", "variance")
	got.at("points.1").is("status", "failed").is("K", nil).is("mean", nil)
	got.at("points.2").near(paper.at("table2.4"), 1e-5, "K", "mean", "variance")
	got.at("leqg.0").near(paper.at("leqg.2"), 1e-5, "K", "objective", "theta")
	got.at("leqg.1").is("status", "failed").is("theta", 5.0)

	rows, err := csv.NewReader(strings.NewReader(readFile(t, "f.csv"))).ReadAll()
	if err != nil || len(rows) != 6 || rows[1][2] != fmt.Sprint(got.at("points.0.mean").value) || rows[2][7] != "failed" {
		t.Errorf("the CSV has %q, with error %v", rows, err)
	}
	contains(t, "f.svg", svgText(t, "f.svg"), "α = 0.2", "LEQG gains", "variance of the cost")
}

func TestDefaultFrontierTradesMeanForVariance(t *testing.T) {
	points := succeed(t, "frontier --example steering").at("points").items()
	for i, point := range points[1:] {
		if before := points[i]; point.at("mean").number() <= before.at("mean").number() || point.at("variance").number() >= before.at("variance").number() {
			t.Errorf("%s is no trade", point.name)
		}
	}
	if lines := strings.Count(mvlqr(t, exitSuccess, "frontier --csv @paper/steering.json", "").stdout, "\n"); len(points) < 8 || lines != len(points)+1 {
		t.Errorf("%d points, and %d lines of CSV", len(points), lines)
	}
}

func TestSensitivityPicksMu(t *testing.T) {
	got := succeed(t, "sensitivity --example steering --objective-tolerance 1e-6 --gradient-tolerance 0.01").is("mu", 0.01)
	for i, want := range reference(t, "paper").at("table3").items()[1:] { // the first D is at rounding level
		got.at("rows").items()[i+1].near(want, 0.03, "mu", "D", "R", "Delta")
	}
	succeed(t, "sensitivity --example steering --objective-tolerance 1e-6").is("mu", 0.1)
	succeed(t, "sensitivity --example steering --mus 1,10 --gradient-tolerance 1e-9").is("mu", nil)
	mvlqr(t, exitSuccess, "sensitivity --example steering --mus 1e-9", "").prints("For a mu below 1e-8")
	mvlqr(t, exitSuccess, "sensitivity --example steering", "").prints("No mu was picked")
}

func TestFrontierDrawsScaledLQRAsARival(t *testing.T) {
	t.Chdir(t.TempDir())
	got := succeed(t, "frontier --example crane-sensors --plot f.svg")
	contains(t, "f.svg", svgText(t, "f.svg"), "LQR with R scaled", "variance of a long sum, per step")
	rival := got.at("scaled_lqr.1").is("scale", 0.25)
	file := strings.Replace(mvlqr(t, exitSuccess, "example crane-sensors", "").stdout, `"R": 1e-6`, `"R": 0.25e-6`, 1)
	gain := mvlqr(t, exitSuccess, "lqr - --json", file).stdout
	mvlqr(t, exitSuccess, "eval --example crane-sensors --gain - --json", gain).json().near(rival, 1e-9, "K", "mean", "variance")
	mvlqr(t, exitSuccess, "frontier - --alphas 0,0.3 --json", spring+`, "pattern": [[1, 0], [0, 1]]}`).json().is("scaled_lqr", nil)
}
