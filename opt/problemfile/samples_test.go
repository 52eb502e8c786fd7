package problemfile_test

import (
	"encoding/binary"
	"io"
	"reflect"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

func TestEveryLogGivesTheCleanResult(t *testing.T) {
	const clean = "0.25,-1.5\n0.002,3\n"
	want := [][]float64{{0.25, -1.5}, {0.002, 3}}
	for name, text := range map[string]string{
		"clean":                  clean,
		"no last line end":       strings.TrimSpace(clean),
		"header":                 "w1,w2\n" + clean,
		"title and units":        "Gusts at the mast, day 2\n\nside,yaw\nm,rad\n" + clean,
		"settings":               "Rate,100\nside,yaw\n" + clean,
		"joined logs":            "w1,w2\n0.25,-1.5\nw1,w2\n0.002,3\n",
		"comments":               "# from savetxt\n0.25,-1.5\n% pause\n0.002,3\n",
		"blank and empty rows":   "\n0.25,-1.5\n\n,\n0.002,3\n \n",
		"semicolons":             "0.25;-1.5\n0.002;3\n",
		"decimal commas":         "a;b\n0,25;-1,5\n0,002;3\n",
		"quoted decimal commas":  "\"0,25\",\"-1,5\"\n\"0,002\",3\n",
		"tabs":                   "side gust\tyaw gust\n0.25\t-1.5\n0.002\t3\n",
		"tabs, decimal commas":   "0,25\t-1,5\n0,002\t3\n",
		"aligned spaces":         "   2.5e-01  -1.5e+00\n   2.0e-03   3.0e+00\n",
		"commas and spaces":      "0.25, -1.5\n0.002, 3\n",
		"trailing separators":    "0.25,-1.5,\n0.002,3,\n",
		"sheet that starts at B": ",w1,w2\n,0.25,-1.5\n,0.002,3\n",
		"Excel's hint":           "sep=;\n0,25;-1,5\n0,002;3\n",
		"CRLF":                   strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                     strings.ReplaceAll(clean, "\n", "\r"),
		"byte-order mark":        "\ufeff" + clean,
		"UTF-16":                 inUTF16("\ufeffBö,θ\n"+clean, binary.LittleEndian),
		"Windows-1252":           "B\xf6,\xb0\n" + clean,
	} {
		for _, r := range []io.Reader{strings.NewReader(text), stream(text)} {
			got, err := problemfile.ReadSamples(r, 2)
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if !reflect.DeepEqual(got.ToRows(), want) {
				t.Errorf("%s: got %v, want %v", name, got.ToRows(), want)
			}
		}
	}
}

func TestLogOfOneStateWithDecimalCommas(t *testing.T) {
	got, err := problemfile.ReadSamples(strings.NewReader("gust\n0,25\n-1,5\n"), 1)
	if err != nil || !reflect.DeepEqual(got.ToRows(), [][]float64{{0.25}, {-1.5}}) {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestLogOfOneStateUnderTwoNames(t *testing.T) {
	for _, header := range []string{"t,w", "t, w", `"t","w"`} {
		_, err := problemfile.ReadSamples(strings.NewReader(header+"\n1,5\n2,7\n"), 1)
		wantError(t, header, err, "has 2 columns, but the problem has 1 state")
	}
}

// pandas heads unnamed columns 0,1, and a spreadsheet then saves an occasional 0.0 as 0.
func TestNumberedHeaderIsNotTakenForASample(t *testing.T) {
	_, err := problemfile.ReadSamples(strings.NewReader("0,1\n0,0.5\n"+strings.Repeat("0.25,-1.5\n", 20)), 2)
	wantError(t, "one whole number", err, "a header that numbers the columns")
	if got, err := problemfile.ReadSamples(strings.NewReader("0,1\n2,0.5\n-1,3\n"), 2); err != nil || got.Rows != 3 {
		t.Errorf("mostly whole numbers: got %v, error %v", got, err)
	}
}

func TestBadLogGivesTheLine(t *testing.T) {
	for text, phrase := range map[string]string{
		"":                           "no samples",
		"w1,w2\n":                    "no samples",
		"0.1,0.2\n\n0.3\n":           `line 3: "0.3" has 1 column, but the problem has 2 states`,
		"t,w1,w2\n0.0,0.1,0.2\n":     `line 2: "0.0,0.1,0.2" has 3 columns`,
		"0.1,0.2\n,0.4\n":            "line 2: column 1: the value is missing",
		"0.1,0.2\n0.3,NaN\n":         `line 2: column 2: "NaN" is not a finite number`,
		"0.1,0.2\n#N/A,0.4\n":        `line 2: column 1: "#N/A" marks a missing value`,
		"0.1,0.2\n0.3;0.4\n":         "separator is not that of the first row",
		"0.1,0.2\ntotal,0.4\n":       "line 2: column 1",
		"0.1,NA\n0.3,0.4\n":          "line 1: column 2",
		"0.1\n0.3,0.4\n":             "line 1:",
		"0.1,O.2\n0.3,0.4\n":         "line 1: column 2",
		"time,gust\n0.0,0.1\n":       `line 1: column 1 is headed "time"`,
		"w10,w2\n0.0,0.1\n":          `the column "w10" stands before "w2"`,
		"0,1;0,2\n0.3;0.4\n":         "another decimal mark",
		"1.234;5.678\n2.345;6.789\n": "decimal mark or a thousands separator",
		"0,05\n0,25\n":               "decimal comma",
		"0,1\n0.5,0.25\n":            "a header that numbers the columns",
	} {
		_, err := problemfile.ReadSamples(strings.NewReader(text), 2)
		wantError(t, text, err, phrase)
	}
}

func TestLogAllocatesNothingForARow(t *testing.T) {
	allocations := func(rows int) float64 {
		text := strings.Repeat("0.25,-1.5\n", rows)
		return testing.AllocsPerRun(3, func() {
			if _, err := problemfile.ReadSamples(strings.NewReader(text), 2); err != nil {
				t.Fatal(err)
			}
		})
	}
	if few, many := allocations(10), allocations(10_000); many > few+5 {
		t.Errorf("%v allocations for 10,000 rows, but %v for 10", many, few)
	}
}
