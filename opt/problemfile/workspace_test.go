package problemfile_test

import (
	"bytes"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

func wantWarning(t *testing.T, warnings []string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(warnings, "\n"), phrase) {
			t.Errorf("no %q in the warnings %q", phrase, warnings)
		}
	}
}

func number(name string, value float64) []byte { return matrix(name, 1, 1, value) }

// scalarPlant returns a MAT-file of a plant with one state and its weights, with more variables.
func scalarPlant(more ...[]byte) string {
	return matFile(slices.Concat([][]byte{number("A", 0.5), number("B", 1), number("Q", 1), number("R", 1)}, more)...)
}

func TestWorkspacesHoldNamesListsAndSparseMatrices(t *testing.T) {
	want := mustRead(t, fixture(t, "loop.json")).WithoutRemarks()
	for _, name := range []string{"loop.npz", "loop-characters.mat", "loop-cells.mat"} {
		if got := mustRead(t, fixture(t, name)); !reflect.DeepEqual(got.WithoutRemarks(), want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
	if got := mustRead(t, fixture(t, "sparse.mat")).A; !reflect.DeepEqual(got, mustRead(t, fixture(t, "plant.json")).A) {
		t.Errorf("Octave's sparse A is %v", got)
	}
}

func TestReportSaysWhatTheVariablesBecame(t *testing.T) {
	f := mustRead(t, scalarPlant(number("sigma", 2), number("mu", 0.3)))
	wantWarning(t, f.Warnings(), "sigma as Sigma", "mu (the barrier's weight)", "taken to be discrete")
	f = mustRead(t, scalarPlant(number("C", 1), number("V", 1), number("Nn", 0.1)))
	wantWarning(t, f.Warnings(), "uncorrelated")
}

// advisedRead follows the --only at the end of a message.
func advisedRead(t *testing.T, file, message string) *problemfile.File {
	t.Helper()
	names := message[strings.LastIndex(message, " ")+1:]
	f, err := problemfile.ReadOnly(strings.NewReader(file), strings.Split(names, ","))
	if err != nil {
		t.Fatalf("%v, on the advice %q", err, message)
	}
	return f
}

func TestOneRefusalNamesEveryClashAndAChoiceThatWorks(t *testing.T) {
	pair := func(name string) []byte { return matrix(name, 2, 1, 1, 2) }
	file := scalarPlant(number("C", 1), pair("V"), pair("MU"), number("dt", 0.1), matrix("N", 0, 0), number("gamma", 0.9))
	_, err := problemfile.Read(strings.NewReader(file))
	for _, phrase := range []string{"V is 2×1", "MU is 2×1", "dt needs", "N is empty", "--only A,B,Q,R,gamma"} {
		wantError(t, "clashes", err, phrase)
	}
	if f := advisedRead(t, file, err.Error()); f.Mu != nil || f.C != nil || *f.Gamma != 0.9 {
		t.Errorf("got %+v", f)
	}
	for names, phrase := range map[string]string{"A,Z": `no variable "Z"`, "B,Q": "must name A", "A,mass": "unknown key", "A,mu": "MU is 2×1"} {
		_, err := problemfile.ReadOnly(strings.NewReader(scalarPlant(pair("MU"), number("mass", 2))), strings.Split(names, ","))
		wantError(t, names, err, phrase)
	}
	_, err = problemfile.ReadOnly(strings.NewReader(steering), []string{"A"})
	wantError(t, "JSON", err, ".mat or .npz")
}

func TestUnrelatedVariablesDoNotBecomeTheLoopsKeys(t *testing.T) {
	want := mustRead(t, scalarPlant()).WithoutRemarks()
	for _, name := range []string{"limits", "outputs", "plants", "track", "Qi", "probability", "state_names"} {
		if got := mustRead(t, scalarPlant(matrix(name, 1, 2, 0, 5))); !reflect.DeepEqual(got.WithoutRemarks(), want) {
			t.Errorf("%s was read: %+v", name, got)
		}
	}
	cluttered := scalarPlant(number("delay", 2), number("mass", 3))
	f := mustRead(t, cluttered)
	if f.Delay != nil {
		t.Errorf("the delay is %v", f.Delay)
	}
	warnings := f.Warnings()
	wantWarning(t, warnings, "skipped: delay and mass.")
	for _, f := range []*problemfile.File{advisedRead(t, cluttered, warnings[len(warnings)-1]), mustRead(t, scalarPlant(number("delay", 2)))} {
		if !slices.Equal(f.Delay, []float64{2}) {
			t.Errorf("the delay is %v", f.Delay)
		}
	}
}

// padded is a file that goes on with zeros.
type padded string

func (p padded) ReadAt(b []byte, at int64) (int, error) {
	clear(b)
	copy(b, p[min(at, int64(len(p))):])
	return len(b), nil
}

func TestASkippedVariableCountsAgainstNoLimit(t *testing.T) {
	const entries = 20 << 20
	log := variable("log", entries, 1, bigEndian[uint32](9, 8*entries))
	copy(log[4:], bigEndian(uint32(len(log))-8+8*entries))
	head := scalarPlant(log)
	for name, r := range map[string]io.Reader{
		"packed": stream(scalarPlant(packedClaim("log", entries, 1, 9, 8))),
		"plain":  io.NewSectionReader(padded(head), 0, int64(len(head))+8*entries),
		"many":   stream(scalarPlant(bytes.Repeat(matrix("x", 0, 0), 10_001))),
	} {
		if f, err := problemfile.Read(r); err != nil || f.A.At(0, 0) != 0.5 {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
