package main

import (
	"regexp"
	"testing"
)

func TestPaper(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Chdir(t.TempDir())
	mvlqr(t, exitSuccess, "paper new/results", "").prints("report.md")
	t.Chdir("new/results")
	report := readFile(t, "report.md")
	contains(t, "report.md", report,
		"| Gaussian | 139.00 | 139.00 | 1174.85 | 1168.50 | 1264.16 | 1264.16 | 90084.24 | 90084.24 |",
		"| variance | 181209.02 | 2.09e5 |",
		"| 0.2 | -1.9204, -3.4497 | -1.9204, -3.4497 | 228.6163 | 228.6163 | 269.7868 | 269.7868 |",
		"| 10 | 5.297e-04 | 5.297e-04 | 2.486e+00 | 2.486e+00 | 9.613e-02 | 9.613e-02 |",
		"| 0.2 | 164.814 | 325.864 | 319.016 |",
		"stalled at rounding level")
	figures := regexp.MustCompile(`!\[(.*)\]\((.*)\)`).FindAllStringSubmatch(report, -1)
	if len(figures) != 5 {
		t.Errorf("%d figures", len(figures))
	}
	for _, figure := range figures {
		contains(t, figure[2], svgText(t, figure[2]), figure[1])
	}
}
