package main

import (
	"fmt"
	"math"
	"time"
)

// The sizes between which growth is measured.
const growthFrom, growthTo = 25, 250

// growthTable tells how our time and memory grow, for each row that has a solver.
func growthTable(w *worker, rows []row, duration time.Duration) (string, error) {
	table := tableHead("", "time at 25", "time at 250", "power of n", "memory at 25", "memory at 250", "power of n")
	for _, r := range rows {
		if r.memory == nil {
			continue
		}
		runners, err := interleave(duration, entry{w, request{Row: r.name, N: growthFrom}}, entry{w, request{Row: r.name, N: growthTo}})
		if err != nil {
			return "", err
		}
		t0, t1 := runners[0].seconds(), runners[1].seconds()
		m0, m1 := 8e-3*float64(r.memory(growthFrom)), 8e-3*float64(r.memory(growthTo))
		table += tableLine(r.name, formatTime(t0), formatTime(t1), formatPower(t1/t0),
			fmt.Sprintf("%.0f kB", m0), fmt.Sprintf("%.0f kB", m1), formatPower(m1/m0))
	}
	return table, nil
}

// formatPower gives the power of n that explains a ratio.
func formatPower(ratio float64) string {
	return fmt.Sprintf("%.2f", math.Log(ratio)/math.Log(float64(growthTo)/growthFrom))
}
