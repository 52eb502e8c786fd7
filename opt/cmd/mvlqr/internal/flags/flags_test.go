package flags

import (
	"fmt"
	"strings"
	"testing"
)

func Example() {
	var set Set
	var alpha float64
	set.Number(&alpha, "alpha", "A", "risk aversion", NonNegative)
	operands, err := set.Parse([]string{"plant.json", "--alpha", "0.2"})
	fmt.Println(operands, alpha, err)
	// Output: [plant.json] 0.2 <nil>
}

// parse returns the operands and the value of one flag of each kind, or the error.
func parse(line string) string {
	var (
		set       Set
		json      bool
		above     float64
		count     int
		levels    []float64
		lang, csv string
	)
	set.Bool(&json, "json", "")
	set.Number(&above, "above", "Y", "", Finite)
	set.Int(&count, "count", "", 1, 1e6)
	set.Numbers(&levels, "levels", "", Fraction)
	set.Choice(&lang, "lang", "", "go", "c")
	set.BoolOrString(&csv, "csv", "F", "", func(word string) bool { return strings.HasSuffix(word, ".csv") })
	operands, err := set.Parse(strings.Fields(line))
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%v %v %v %v %v %q %v %q", operands, json, above, count, levels, lang, set.Given("csv"), csv)
}

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"--json f --above -3":         `[f] true -3 0 [] "" false ""`,
		"- -count=1e3 --lang Go":      `[-] false 0 1000 [] "go" false ""`,
		"--levels .5,0.9 -- --json":   `[--json] false 0 0 [0.5 0.9] "" false ""`,
		"--csv f.json --above=-0":     `[f.json] false 0 0 [] "" true ""`,
		"--csv out.csv f.json":        `[f.json] false 0 0 [] "" true "out.csv"`,
		"--abvoe 1":                   "unknown flag --abvoe; did you mean --above?",
		"--lev 1":                     "unknown flag --lev; did you mean --levels?",
		"--JSON":                      "unknown flag --JSON; did you mean --json?",
		"--wings":                     "unknown flag --wings",
		"--above":                     "--above needs a value",
		"--above --json":              "--above needs a value",
		"--csv=":                      "--csv needs a value",
		"--json=no":                   "--json takes no value",
		"--above 1 --above 2":         "--above is given twice",
		"--above NaN":                 `--above must be a finite number, not "NaN"`,
		"--above inf":                 `--above must be a finite number, not "inf"`,
		"--above 0,5":                 `--above must be a finite number, not "0,5"`,
		"--count 1.5":                 `--count must be a whole number from 1 to 1000000, not "1.5"`,
		"--lang rust":                 `--lang must be go or c, not "rust"`,
		"--levels 0.5,95 --lang rust": `--levels is a list with commas, and its entry 2 must be a number above 0 and below 1, not "95"`,
	} {
		if got := parse(line); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}
