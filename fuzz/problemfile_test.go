package fuzz_test

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// fileSeeds returns problem files, noise logs and gains in many of their forms.
func fileSeeds(f *testing.F) [][]byte {
	const loose = `// a comment
{"a": "[1 0.2; 0 1]", "B": [0.06, 0.2], "q": [10, "1e1"], "R": 1, /* another */ "sigma": 0.05,
 "x0": [[1], [2]], "Gamma": 0.8, "time": "continuous", "dt": 0.1, "noise": "Student-T", "dof": 9, "name": "caf\u00e9",}`
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(loose)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	seeds := [][]byte{
		[]byte(loose), wide,
		[]byte(`{"K": [[-1.9, -3.4]], "lqr": {"K": [[0, 0]]}}`),
		[]byte("gusts\r\nw1;w2\r\n0,5;-1,25\r\n\r\n1e-3;2\r\n"),
		[]byte(`{"A": [[0, 1], [0, 0]], "B": [0, 1], "Q": [[1, 1.001], [1.001, 1]], "R": 1, "G": [0, 1], "W": 2, "C": [1, 0], "V": 0.1,
 "time": "continuous", "discount_time": 2, "decay": 0.1, "pattern": [1, 1], "x0": [1, 0]}`),
		[]byte("t,\"b\n(m)\",a\ns,m,1/s\n12:00,1,2.5\n,,\n12:01,3,4\n"),
		[]byte(`{"A": [[0.5, 1], [0, 0.5]], "B": [0, 1], "W": 1, "noise_time": [0, 3], "C": [1, 0], "V": 1, "delay": 2, "track": 1, "Qi": 1, "D": 0,
 "state_names": ["a", "b"], "outputs": {"c": [1, 1]}, "limits": {"c": 2, "u1": 1}, "probability": 0.9, "plants": [{"name": "p", "delay": 1}]}`),
		[]byte(`{"controller": {"controller_format": 3, "time": "discrete", "dt": 0.5, "feedback": "kalman", "inputs": 1, "sensors": 1, "K": [-1, -2, -3],
 "A": 1, "B": [0, 1], "C": 1, "L": 0.5, "start": 0, "past": 1, "track": 1, "steady": [1, 0, 0], "steady_input": 0, "unwind": -0.3}}`),
		[]byte("# log\n0.5, -1.25\n1,2\n"),
		[]byte("\"a\"\t\"b\"\n1\t2\n3\t4"),
	}
	return append(seeds, readSeeds(f, "testdata/corpus/beyond/[a-z]*.json")...)
}

func readSeeds(f *testing.F, pattern string) (seeds [][]byte) {
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		f.Fatalf("no problem files: %v", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, text)
	}
	return seeds
}

// FuzzProblemFile gives the same bytes to the readers of problems, logs and gains.
func FuzzProblemFile(f *testing.F) {
	for _, seed := range fileSeeds(f) {
		f.Add(seed)
	}
	f.Fuzz(checkReaders)
}

// FuzzMATFile starts from the MAT-files that Octave and SciPy wrote.
func FuzzMATFile(f *testing.F) {
	for _, seed := range readSeeds(f, "../opt/problemfile/testdata/*.mat") {
		f.Add(seed)
	}
	f.Fuzz(checkReaders)
}

// FuzzNumPyFile starts from the files that NumPy wrote. It also reads its bytes as an array in an
// archive with the right checksum, which a mutation of a whole archive would never have.
func FuzzNumPyFile(f *testing.F) {
	for _, seed := range readSeeds(f, "../opt/problemfile/testdata/*.np[yz]") {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkReaders(t, data)
		var archive bytes.Buffer
		w := zip.NewWriter(&archive)
		for _, name := range []string{"A.npy", "name.npy"} {
			member, err := w.CreateHeader(&zip.FileHeader{Name: name})
			if err == nil {
				_, err = member.Write(data)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		checkReaders(t, archive.Bytes())
	})
}

func checkReaders(t *testing.T, data []byte) {
	for _, columns := range [][]string{nil, {"3", "2"}, {"a", "b"}} {
		log, err := problemfile.ReadLog(bytes.NewReader(data), 2, columns)
		if w := log.Samples; err == nil && (w.Rows == 0 || w.Cols != 2 || !w.IsFinite() || !utf8.ValidString(log.Notes[0])) {
			t.Errorf("samples %v and notes %q with no error", w, log.Notes)
		}
	}
	if k, err := problemfile.ReadGain(bytes.NewReader(data), 1, 2); err == nil && (k.Rows != 1 || k.Cols != 2 || !k.IsFinite()) {
		t.Errorf("gain %v with no error", k)
	}
	if file, err := problemfile.Read(bytes.NewReader(data)); err == nil {
		checkFile(t, file)
	} else if !utf8.ValidString(err.Error()) {
		t.Errorf("the message %q is not text", err)
	}
	if c, err := problemfile.ReadController(bytes.NewReader(data)); err == nil && c.DT > 0 {
		c.Step(make([]float64, c.StateSize()), make([]float64, c.K.Rows), make([]float64, c.Sensors()), nil) // it panics if the parts do not fit
	}
}

// checkFile holds a file that was read to the reader's promises.
func checkFile(t *testing.T, file *problemfile.File) {
	for _, a := range []*mat.Dense{file.A, file.B, file.Q, file.R, file.N, file.K, file.Sigma, file.Samples, file.X0Covariance, file.X0Set,
		file.G, file.W, file.C, file.V, file.Pattern} {
		if a != nil && !a.IsFinite() {
			t.Errorf("the file has the matrix %v", a)
		}
	}
	if !allFinite(file.X0...) || !allFinite(file.NoiseMean...) || !utf8.ValidString(file.Name+file.Description+file.Note) {
		t.Errorf("the file is %+v", file)
	}
	p, err := file.Problem()
	if err != nil {
		return
	}
	if _, columns := p.GainSize(); len(file.Names().Columns) != columns {
		t.Errorf("%d columns have the labels %q", columns, file.Names().Columns)
	}
	if err := p.Validate(); err != nil {
		t.Errorf("the file's problem is not valid: %v", err)
	}
	k := file.K
	if k == nil {
		k = mat.New(p.GainSize())
	}
	if figures, err := dlqr.Evaluate(p, k, dlqr.Objective{}); err == nil && !p.Indefinite && !isSound(figures) {
		t.Errorf("%+v with no error", figures)
	}
}
