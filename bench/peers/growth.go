package main

import (
	"fmt"
	"io"
	"math"
	"time"
)

// The sizes between which growth is measured, and the most that it may be, as a power of n.
const (
	growthFrom, growthTo   = 25, 250
	timePower, memoryPower = 3, 2
)

const growthHead = "" +
	"|          | time at 25 | time at 250 | power of n | memory at 25 | memory at 250 | power of n |\n" +
	"|----------|-----------:|------------:|-----------:|-------------:|--------------:|-----------:|"

// printGrowth prints how our time and memory grow, for each row that has a solver.
func printGrowth(out io.Writer, w *worker, rows []row, duration time.Duration) error {
	lines := "\n### Growth with the number of states\n\n" + growthHead
	for _, r := range rows {
		if r.memory == nil {
			continue
		}
		runners, err := interleave(duration, entry{w, request{Row: r.name, N: growthFrom}}, entry{w, request{Row: r.name, N: growthTo}})
		if err != nil {
			return err
		}
		t0, t1 := runners[0].seconds(), runners[1].seconds()
		m0, m1 := 8e-3*float64(r.memory(growthFrom)), 8e-3*float64(r.memory(growthTo))
		lines += fmt.Sprintf("\n| %-8s | %10s | %11s | %10s | %9.0f kB | %10.0f kB | %10s |", r.name,
			formatTime(t0), formatTime(t1), formatPower(t1/t0, timePower), m0, m1, formatPower(m1/m0, memoryPower))
	}
	_, err := fmt.Fprintln(out, lines)
	return err
}

// formatPower gives the power of n that explains a ratio.
func formatPower(ratio, limit float64) string {
	power := math.Log(ratio) / math.Log(float64(growthTo)/growthFrom)
	if power > limit {
		return fmt.Sprintf("%.2f, over %v", power, limit)
	}
	return fmt.Sprintf("%.2f", power)
}
