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

// tableHead returns the first two lines of a table whose columns are flush right.
func tableHead(names ...string) string {
	rules := make([]string, len(names))
	for i := range rules {
		rules[i] = strings.Repeat("-", columnWidth(i)-1) + ":"
	}
	return tableLine(names...) + tableLine(rules...)
}

func tableLine(cells ...string) (line string) {
	for i, c := range cells {
		line += fmt.Sprintf("| %*s ", columnWidth(i), c)
	}
	return line + "|\n"
}

func columnWidth(i int) int {
	if i == 0 {
		return 8
	}
	return 14
}

// String gives our time, and how many times longer the peer took.
func (c cell) String() string { return fmt.Sprintf("%s %#.3g×", formatTime(c.ours), c.peer/c.ours) }

// formatTime gives three digits, in the unit that suits.
func formatTime(seconds float64) string {
	value, units := seconds*1e9, []string{"ns", "µs", "ms", "s"}
	for value >= 999.5 && len(units) > 1 {
		value, units = value/1000, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", value), ".") + " " + units[0]
}
