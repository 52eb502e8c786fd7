package problemfile_test

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

// readLog reads a log of two states. columns is as the flag has it.
func readLog(r io.Reader, columns string) (problemfile.Log, error) {
	if columns == "" {
		return problemfile.ReadLog(r, 2, nil)
	}
	return problemfile.ReadLog(r, 2, strings.Split(columns, ","))
}

func TestPickedColumnsGiveTheCleanResult(t *testing.T) {
	want := [][]float64{{0.25, -1.5}, {0.125, 3}}
	for name, text := range map[string]string{
		"a time":            "t,yaw,side\n0,-1.5,0.25\n1,3,0.125\n",
		"dates and labels":  "when,Yaw,Side,event\n2024-05-01 12:00:00,-1.5,0.25,\n2024-05-01 12:00:01,3,0.125,strong gust\n",
		"tabs and dates":    "local time\tyaw\tside\n1 May 12:00\t-1.5\t0.25\n1 May 12:01\t3\t0.125\n",
		"a title and units": "Gusts, day 2\nRate,100\nt,yaw,side\ns,1/s,-\n0,-1.5,0.25\n1,3,0.125\n",
		"units in headings": "t [s];yaw [°];side (m)\n0,0;-1,5;0,25\n0,1;3;0,125\n",
		"pandas's index":    ",yaw,side\n0,-1.5,0.25\n1,3,0.125\n",
		"savetxt's header":  "# t yaw side\n0.0 -1.5 0.25\n1.0 3 0.125\n",
		"gaps elsewhere":    "t,yaw,side\nNaN,-1.5,0.25\n,3,0.125\n",
		"joined logs":       "t,yaw,side\n0,-1.5,0.25\nt,yaw,side\n0,3,0.125\n",
		"a broken heading":  "\"time\r\nof day\",\"yaw\n(rad)\",side\r\n0,-1.5,0.25\r\n1,3,0.125\r\n",
	} {
		for _, columns := range []string{"side,yaw", "3,2", "side, 2"} {
			if log, err := readLog(stream(text), columns); err != nil || !reflect.DeepEqual(log.Samples.ToRows(), want) {
				t.Errorf("%s, by %s: got %v and error %v", name, columns, log.Samples, err)
			}
		}
	}
}

func TestArrayLog(t *testing.T) {
	want := [][]float64{{-1.5, 0.25}, {3, 0.125}, {0.5, -4}, {2, 1}}
	for _, name := range []string{"log.npy", "log-single-fortran.npy"} {
		whole := fixture(t, name)
		for _, r := range []io.Reader{strings.NewReader(whole), stream(whole)} {
			if log, err := readLog(r, "3,2"); err != nil || !reflect.DeepEqual(log.Samples.ToRows(), want) {
				t.Errorf("%s: got %v and error %v", name, log.Samples, err)
			}
		}
		if got, err := problemfile.ReadSamples(strings.NewReader(whole), 3); err != nil || got.Rows != 4 || got.At(2, 1) != -4 {
			t.Errorf("%s, whole: got %v and error %v", name, got, err)
		}
		_, err := problemfile.ReadSamples(strings.NewReader(whole), 4)
		wantError(t, name, err, "transposed")
		_, err = readLog(stream(whole[:len(whole)-1]), "3,2")
		wantError(t, name, err, "cut short")
	}
	got, err := problemfile.ReadSamples(strings.NewReader(npyHeader("'|i1'", "3,")+"\x01\xff\x02"), 1)
	if err != nil || !reflect.DeepEqual(got.ToRows(), [][]float64{{1}, {-1}, {2}}) {
		t.Errorf("a vector for one state: got %v and error %v", got, err)
	}
}

func TestLogNotes(t *testing.T) {
	for _, c := range []struct{ text, columns, want string }{
		{"0.1,0.2\n", "", "The log's columns 1 to 2 are the noise of states 1 to 2, in that order; --columns picks another order"},
		{"yaw,side\nrad,m\n0.1,0.2\n\n0.3,0.4\n,\n", "", "The log gives column 1 (yaw) to state 1 and column 2 (side) to state 2"},
		{",0,1\n0,0.1,0.2\n1,0.3,0.4\n", "3,2", "The log gives column 3 (1) to state 1 and column 2 (0) to state 2"},
		{"0.5,1,2,3,4\n0.1,0.2,0.3,0.4,0.5\n", "2,3", "The log gives column 2 to state 1 and column 3 to state 2|" +
			"The log has only 2 rows, of 5 columns, and may be transposed: each row is taken for one sample"},
		{"t,yaw,side\n0,0.1,0.2\n", "3,2", "The log gives column 3 (side) to state 1 and column 2 (yaw) to state 2"},
		{"a,\"b\nc\"\n0.1,0.2\n,\n,\n0.3,0.4\n,\n", "", "The log gives column 1 (a) to state 1 and column 2 (b c) to state 2|" +
			"The log has 2 empty rows among its samples, the first in line 4; an empty row is left out, and not taken for 0"},
	} {
		if log, err := readLog(strings.NewReader(c.text), c.columns); err != nil || strings.Join(log.Notes, "|") != c.want {
			t.Errorf("%q: notes %q and error %v", c.text, log.Notes, err)
		}
	}
}

func TestRefusedLogNamesTheRealCause(t *testing.T) {
	const log = "t,yaw,side\n0,0.1,0.2\n"
	for _, c := range []struct{ text, columns, phrase string }{
		{log, "", "--columns"},
		{"time,gust\ns,m\n0.0,0.1\n", "", `headed "time"`},
		{"0.1,0.2,0.3,0.4\n0.5,0.6,0.7,0.8\n", "", "transposed"},
		{"side 0.1 0.2 0.3\nyaw 0.5 0.6 0.7\n", "", "transposed"},
		{"[[0.1, 0.2], [0.3, 0.4]]", "", "JSON"},
		{"[\n [\n  0.1,\n  0.2\n ]\n]", "", "JSON"},
		{`{"samples": [[0.1, 0.2]]}`, "", "JSON"},
		{"side,yaw\nfurlong,1/fortnight\n0.1,0.2\n", "", "a row of units"},
		{"side,yaw\n0.1,0.2\nm,rad/s\n", "", "a row of units"},
		{"\"title\n0.1,0.2\n\"0.3\",x\n", "", "line 3: column 2"},

		{log, "side", "picks 1 column, but the problem has 2 states"},
		{log, "side,roll", `line 1: no column is headed "roll": the header has "t", "yaw" and "side"`},
		{log, "side,3", "column 3 twice"},
		{log, "0,1", "numbered from 1"},
		{log, "2,4", "picks column 4, but the log has 3 columns"},
		{log, "2,", "empty name"},
		{log + "1,0.3\n", "1,2", "line 3: \"1,0.3\" has 2 columns, but the first row has 3"},
		{log + "1,0.3,\n", "2,3", "line 3: column 3: the value is missing"},
		{"t,yaw,side\n0,NA,0.2\n1,0.1,0.2\n", "side,yaw", "line 2: column 2"},
		{"0,,0.2\n1,0.1,0.2\n", "3,2", "line 1: column 2"},
		{"0,0.1,0.2\n", "side,yaw", "no header"},
		{"w,w,v\n0,0.1,0.2\n", "w,v", "both headed"},
		{"yaw side\n1 0.1 0.2\n", "side,yaw", "the header has 2 columns, but the first row has 3"},

		{fixture(t, "log.npy"), "", "--columns"},
		{fixture(t, "log.npy"), "side,yaw", "by number"},
		{fixture(t, "scipy.mat"), "", "MAT-file"},
		{npyHeader("'|i1'", "4,") + "\x01\x02\x03\x04", "", "a flat list of 4 numbers"},
		{",0,1\n0,0.1,0.2\n1,0.3,0.4\n", "", "--columns"},
		{npyHeader("'>f4'", "1, 2") + "\x00\x00\x00\x00\x7f\x80\x00\x00", "2,1", "row 1, column 2: +Inf is not a finite number"},
	} {
		_, err := readLog(strings.NewReader(c.text), c.columns)
		wantError(t, c.text, err, c.phrase)
	}
}
