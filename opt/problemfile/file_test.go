package problemfile_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

func TestEveryFormGivesTheCleanResult(t *testing.T) {
	want := mustRead(t, steering)
	for name, text := range map[string]string{
		"multiple of I":      edit("[[10, 0], [0, 10]]", "10"),
		"diagonal":           edit("[[0.05, 0], [0, 0.03]]", "[0.05, 0.03]"),
		"flat B":             edit("[[0.06], [0.2]]", "[0.06, 0.2]"),
		"flat K":             edit("[[-1, -2]]", "[-1,-2]"),
		"column x0":          edit("[1, 2]", "[[1], [2]]"),
		"row x0":             edit("[1, 2]", "[[1, 2]]"),
		"number for 1×1":     edit("[[1]]", "1"),
		"MATLAB":             edit("[[1, 0.2], [0, 1]]", `"[1 0.2; 0 1]"`),
		"MATLAB with commas": edit("[[1, 0.2], [0, 1]]", `"[1, .2; 0, 1];"`),
		"MATLAB in lines":    edit("[[1, 0.2], [0, 1]]", `"[1 0.2\n0 1]"`),
		"NumPy's print":      edit("[[1, 0.2], [0, 1]]", `"[[1.  0.2]\n [0.  1. ]]"`),
		"quoted number":      edit("0.8", `" 0.8"`),
		"quoted entries":     edit("[1, 2]", `["1", "+2.0e0"]`),
		"typographic minus":  edit("-1", "−1"),
		"Fortran's exponent": edit("0.8", "8D-1"),
		"lower case":         strings.ToLower(steering),
		"upper case":         strings.ToUpper(steering),
		"single quotes":      strings.ReplaceAll(steering, `"`, "'"),
		"no quotes":          strings.ReplaceAll(steering, `"`, ""),
		"comments":           "// one\n# two\n% three\n" + edit("[1, 2],", "[1, /* four */ 2], // five"),
		"trailing commas":    strings.Replace(edit("[1, 2]", "[1, 2,]"), "0.8", "0.8,", 1),
		"CRLF":               strings.ReplaceAll(steering, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll("// one\n"+steering, "\n", "\r"),
		"no-break spaces":    strings.ReplaceAll(steering, " ", "\u00a0"),
		"byte-order mark":    "\ufeff" + steering,
		"UTF-16LE":           inUTF16("\ufeff"+steering, binary.LittleEndian),
		"UTF-16BE":           inUTF16("\ufeff"+steering, binary.BigEndian),
		"UTF-16, unmarked":   inUTF16(steering, binary.LittleEndian),
		"escaped key":        edit("gamma", `\u0067\u0061\u006d\u006d\u0061`),
		"discrete time":      adding(`"time": "Discrete"`),
	} {
		t.Run(name, func(t *testing.T) {
			if got := mustRead(t, text); !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestDecimalsAreCorrectlyRounded(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 2))
	texts := []string{"-0", "-0.0", "5.", ".5", "999999999999999", "0.000000000000001", "9007199254740993"}
	for range 5000 {
		texts = append(texts, strconv.FormatFloat(r.NormFloat64()*math.Pow10(r.IntN(20)-8), 'f', r.IntN(18), 64))
	}
	got := mustRead(t, `{"A": 1, "samples": [[`+strings.Join(texts, "], [")+`]], "x0_set": [`+strings.Join(texts, ", ")+"]}")
	for i, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		if a, b := got.Samples.Data[i], got.X0Set.Data[i]; math.Float64bits(a) != math.Float64bits(want) || math.Float64bits(b) != math.Float64bits(want) {
			t.Errorf("%s is read as %v and %v", text, a, b)
		}
	}
}

func TestFreeText(t *testing.T) {
	for text, want := range map[string]string{
		adding(`"name": "Kühlung €"`):                             "Kühlung €",
		adding("\"name\": \"K\xfchlung \x80\""):                   "Kühlung €",
		adding(`"name": "a\n\u00fc\ud83d\ude80 // \"b\""`):        "a\nü🚀 // \"b\"",
		adding(`"name": "C:\work"`):                               `C:\work`,
		adding(`"name": 747`):                                     "747",
		inUTF16("\ufeff"+adding(`"name": "🚀"`), binary.BigEndian): "🚀",
	} {
		if got := mustRead(t, text).Name; got != want {
			t.Errorf("name %q, want %q", got, want)
		}
	}
}

func TestBadFileNamesTheCause(t *testing.T) {
	for text, phrase := range map[string]string{
		"":                     "empty",
		"[1, 2]":               "expected a JSON object",
		`{"B": 1}`:             "the key A is missing",
		"PK\x03\x04":           "a spreadsheet",
		steering[:20]:          "cut short",
		steering + steering:    "nothing after the closing",
		edit("gamma", "gama"):  `line 9: unknown key "gama": did you mean "gamma"?`,
		adding(`"n": 2`):       `the cross term is "N"`,
		adding(`"C": [1, 0]`):  "C has no stated use",
		`{"K": 1, "mean": 2}`:  "a saved result",
		adding(`"GAMMA": 0.9`): `the key "gamma" is repeated`,

		edit("0.2]", "NaN]"):                        `line 2: A, row 1, column 2: "NaN" is not a finite number`,
		edit("[1, 2]", "[1, -Infinity]"):            `x0, entry 2: "-Infinity" is not a finite number`,
		edit("[1, 2]", "[null, 2]"):                 `x0, entry 1: "null" marks a missing value`,
		edit("[1, 2]", "[1,, 2]"):                   "x0, entry 2: expected a number",
		edit("0.8", "1e999"):                        "too large",
		edit("0.8", "true"):                         `gamma: "true" is not a number`,
		edit("0.8", "80%"):                          `"80%" is not a number`,
		edit("[0, 1]]", "[0]]"):                     "A is ragged: row 2 has 1 number, but row 1 has 2",
		edit("[1, 2]", "[1, 2, 3]"):                 "x0 is a flat list of 3 numbers, but must be a list of 2",
		edit("[[-1, -2]]", "[[-1], [-2]]"):          "K is 2×1, but must be 1×2",
		edit("[[10, 0], [0, 10]]", "[10, 0, 0, 1]"): "Q is a flat list of 4 numbers, but must be 2×2",
		edit("[1, 2]", "[]"):                        "x0 is empty",

		edit("0.8", "0,8"):                               "gamma seems to have a decimal comma",
		edit("0.8", `"0,8"`):                             "decimal comma",
		edit("[[0.06], [0.2]]", "[0,06, 0,2]"):           "decimal comma",
		edit("[[1, 0.2], [0, 1]]", `"[1 0,2; 0 1]"`):     "decimal comma",
		`{"A": "[1 2; 0 1]", "B": "[0,5; 0,2]", "R": 1}`: "one column with decimal commas",

		adding(`"noise": "cauchy"`):              `unknown noise "cauchy"`,
		adding(`"dt": 0.1`):                      `dt needs "time": "continuous"`,
		adding(`"time": "continuous", "dt": -1`): "dt must be positive",
	} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, text, err, phrase)
	}
}

func TestReadGain(t *testing.T) {
	const saved = `{"lqr": {"K": [[9, 9]]}, "K": [[-1, -2]], "notes": ["a ] b"], "mean": null}`
	k, err := problemfile.ReadGain(strings.NewReader(saved), 1, 2)
	if err != nil || !reflect.DeepEqual(k.ToRows(), [][]float64{{-1, -2}}) {
		t.Errorf("gain %v, error %v", k, err)
	}
	for text, phrase := range map[string]string{
		`{"mean": 1}`:                `"K" is missing`,
		"Gain K, for u = K x":        "solve --json",
		`{"K": [[1, 2, 3]]}`:         "must be 1×2",
		`{"K": [1, 2], "k": [1, 2]}`: "repeated",
	} {
		_, err := problemfile.ReadGain(strings.NewReader(text), 1, 2)
		wantError(t, text, err, phrase)
	}
}
