package main

import (
	"fmt"
	"runtime"
	"strings"
)

// The report is Markdown, and lines up as plain text too.

func machine(g greeting) string {
	library := strings.Fields(g.Library)
	return fmt.Sprintf("%s (family %s, model %s), one thread. %s, kernel path %s. %s.",
		cpuInfo("model name"), cpuInfo("cpu family"), cpuInfo("model"),
		runtime.Version(), g.OurKernel, strings.Join(library[:min(2, len(library))], " "))
}

const tableHead = "" +
	"|   n |     ours |     peer | peer/ours |    target | peer's kernel | our residual | peer's residual | difference |\n" +
	"|----:|---------:|---------:|----------:|----------:|---------------|-------------:|----------------:|-----------:|"

func tableLine(c cell, target float64) string {
	ratio, aim := c.peer/c.ours, fmt.Sprint(target)
	if ratio < target {
		aim = "short of " + aim
	}
	return fmt.Sprintf("| %3d | %8s | %8s | %9.2f | %9s | %-13s | %12s | %15s | %10.0e |",
		c.n, formatTime(c.ours), formatTime(c.peer), ratio, aim, c.kernel,
		formatResidual(c.accuracy.Ours), formatResidual(c.accuracy.Peer), c.accuracy.Difference)
}

// formatTime gives three digits, in the unit that suits.
func formatTime(seconds float64) string {
	value, units := seconds*1e9, []string{"ns", "µs", "ms", "s"}
	for value >= 999.5 && len(units) > 1 {
		value, units = value/1000, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", value), ".") + " " + units[0]
}

func formatResidual(r float64) string {
	if r == 0 {
		return ""
	}
	return fmt.Sprintf("%.2g", r)
}
