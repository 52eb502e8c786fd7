// Package race times two versions of the optimiser in turn. bench/release builds the program that calls it.
package race

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// A Side is the function Prepare of package side, for one version.
type Side = func(text []byte, budget float64) (func() (float64, error), error)

// The sides take turns on a plant until they have had so many, or so much time together.
const (
	mostTurns = 20
	patience  = 300 * time.Millisecond
)

// budgets has one entry for each column of the table. 0 is a plain solve.
var budgets = [...]float64{0, 0.05}

// An outcome has the best time and the result of the earlier version, and of this one.
type outcome struct{ seconds, result [2]float64 }

func (o outcome) String() string {
	return fmt.Sprintf("%.4g ms %#.3g×", 1e3*o.seconds[1], o.seconds[0]/o.seconds[1])
}

// Main reads the flags, and prints the table.
func Main(earlier, now Side) {
	plants := flag.String("plants", "", "a `folder` of problem files")
	random := flag.String("random", "", "one more problem `file`")
	each := flag.Bool("each", false, "print a line for each file")
	flag.Parse()
	if err := report([2]Side{earlier, now}, *plants, *random, *each); err != nil {
		fmt.Fprintln(os.Stderr, "race:", err)
		os.Exit(1)
	}
}

func report(sides [2]Side, plants, random string, each bool) error {
	var published, all tally
	fmt.Print("| | solve | `--budget 5%` |\n|---|--:|--:|\n")
	if plants != "" {
		files, err := filepath.Glob(filepath.Join(plants, "[a-z]*.json"))
		if err != nil || len(files) == 0 {
			return errors.Join(err, fmt.Errorf("%s has no problem files", plants))
		}
		for _, file := range files {
			if err := line(sides, file, each, &published, &all); err != nil {
				return err
			}
		}
		fmt.Printf("| %d published plants, geometric mean | %#.3g× | %#.3g× |\n", len(files), published.mean(0), published.mean(1))
		fmt.Printf("| the same, in total | %v | %v |\n", published.total[0], published.total[1])
	}
	if random != "" {
		if err := line(sides, random, true, &all); err != nil {
			return err
		}
	}
	fmt.Printf("| the largest rise in J, or in the variance | %+.2g%% | %+.2g%% |\n", 100*all.rise[0], 100*all.rise[1])
	return nil
}

// line races the sides on one file, for each budget.
func line(sides [2]Side, file string, show bool, tallies ...*tally) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	row := "| " + strings.TrimSuffix(filepath.Base(file), ".json")
	for column, budget := range budgets {
		o, err := race(sides, text, budget)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		for _, t := range tallies {
			t.add(column, o)
		}
		if row += " | " + o.String(); math.Abs(o.rise()) > 1e-3 {
			row += fmt.Sprintf(" (%+.2g%%)", 100*o.rise())
		}
	}
	if show {
		fmt.Println(row, "|")
	}
	return nil
}

func race(sides [2]Side, text []byte, budget float64) (o outcome, err error) {
	var solves [2]func() (float64, error)
	for i, prepare := range sides {
		if solves[i], err = prepare(text, budget); err != nil {
			return o, err
		}
	}
	o.seconds = [2]float64{math.Inf(1), math.Inf(1)}
	for turn, begun := 0, time.Now(); turn < mostTurns && time.Since(begun) < patience || turn == 0; turn++ {
		for i, solve := range solves {
			runtime.GC() // so that neither pays for the other's garbage
			start := time.Now()
			if o.result[i], err = solve(); err != nil {
				return o, err
			}
			o.seconds[i] = min(o.seconds[i], time.Since(start).Seconds())
		}
	}
	return o, nil
}

// rise returns by what share this version's result is the higher.
func (o outcome) rise() float64 { return (o.result[1] - o.result[0]) / math.Abs(o.result[0]) }

// A tally sums up outcomes, for each budget.
type tally struct {
	total       [len(budgets)]outcome
	logs, count [len(budgets)]float64 // of the ratios
	rise        [len(budgets)]float64 // the largest
}

func (t *tally) add(column int, o outcome) {
	for i, seconds := range o.seconds {
		t.total[column].seconds[i] += seconds
	}
	t.logs[column] += math.Log(o.seconds[0] / o.seconds[1])
	t.count[column]++
	t.rise[column] = max(t.rise[column], o.rise())
}

func (t *tally) mean(column int) float64 { return math.Exp(t.logs[column] / t.count[column]) }
