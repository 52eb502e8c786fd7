package report

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func ExampleText() {
	var table Table
	table.Add("", "ours", "theirs")
	table.AddNumbers("gain", -3.4497, math.NaN())
	table.AddNumbers("cost", 1e7, 250000)

	var text Text
	text.Table("Figures", table)
	fmt.Print(text.String())
	// Output:
	// Figures
	//                ours  theirs
	//   gain     -3.44970    none
	//   cost  1.00000e+07  250000
}

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Number(math.Copysign(0, -1)), "0"},
		{Number(math.Inf(1)), "none"},
		{Number(0.5), "0.500000"},
		{Short(1234.5, 2), "1200"},
		{Short(0.2, 6), "0.2"},
		{Short(math.NaN(), 2), "none"},
		{Exact(1.0 / 3), "0.3333333333333333"},
		{Exact(math.NaN()), ""},
		{Change(200, 100), "-50.00%"},
		{Change(1, 1-1e-9), "0.00%"},
		{Change(1, 1e9), "+1.00e+11%"},
		{Change(0, 1), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCSVHasNoFormulas(t *testing.T) {
	got := string(Table{{"=1+1", " @a", "-2.5e-3", "-1+2", "\t+x", "-inf", "a;=b", "say \"hi\"\n"}}.CSV())
	if want := `'=1+1,'@a,-2.5e-3,'-1+2,'+x,'-inf,"a,=b","say ""hi"""` + "\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestJSONKeepsARowOnALine(t *testing.T) {
	got, err := JSON(struct {
		K     [][]float64
		Bound *float64
	}{[][]float64{{-1, 1.0 / 3}, {2}}, nil})
	want := "{\n  \"K\": [\n    [-1, 0.3333333333333333],\n    [2]\n  ],\n  \"Bound\": null\n}\n"
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestParagraphsWrap(t *testing.T) {
	var text Text
	text.Paragraph("%s", strings.Repeat("γγγ ", 30))
	if want := strings.Repeat("γγγ ", 23) + "γγγ\n" + strings.Repeat("γγγ ", 5) + "γγγ\n"; text.String() != want {
		t.Errorf("got %s", text.String())
	}
}
