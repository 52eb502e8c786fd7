package problemfile_test

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/opt/problemfile"
)

// fixture returns a file that testdata/write.m or testdata/write.py wrote.
func fixture(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

var binaryPlants = []string{"octave-v6.mat", "octave-v7.mat", "scipy.mat", "scipy-compressed.mat", "numpy.npz", "numpy-big-endian-fortran.npz"}

func TestBinaryFilesGiveTheJSONToTheLastBit(t *testing.T) {
	want := mustRead(t, fixture(t, "plant.json"))
	for _, name := range binaryPlants {
		for _, r := range []io.Reader{strings.NewReader(fixture(t, name)), stream(fixture(t, name))} {
			if got, err := problemfile.Read(r); err != nil || !reflect.DeepEqual(got.WithoutRemarks(), want) {
				t.Errorf("%s: got %+v and error %v, want %+v", name, got, err, want)
			}
		}
	}
}

func TestOtherVariablesAreSkippedWithANote(t *testing.T) {
	f := mustRead(t, fixture(t, "workspace.mat"))
	if got, want := mustRegulator(t, f), mustRegulator(t, mustRead(t, fixture(t, "plant.json"))); !reflect.DeepEqual(got, want) || f.K != nil {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := f.WarningsFor(problemfile.ForDynamics); len(got) != 2 || !strings.Contains(got[1], "skipped: Ts, cells, g, k, model, noise and q.") {
		t.Errorf("warnings %q", got)
	}
	f = mustRead(t, matFile(matrix("A", 1, 1, 1), matrix("beta", 1, 1, 0.9)))
	if got := f.Warnings(); len(got) != 3 || !strings.Contains(got[2], "beta (did you mean gamma?)") {
		t.Errorf("warnings %q", got)
	}
}

// The helpers here write a big-endian MAT-file, as MATLAB does on some machines, and files that no tool writes.

func element(kind uint32, data []byte) []byte {
	tag := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, kind), uint32(len(data)))
	return slices.Concat(tag, data, make([]byte, -len(data)&7))
}

func bigEndian[T uint32 | float64](values ...T) []byte {
	data, _ := binary.Append(nil, binary.BigEndian, values)
	return data
}

func variable(name string, rows, cols uint32, entries []byte) []byte {
	return element(14, slices.Concat(element(6, bigEndian[uint32](6, 0)), element(5, bigEndian(rows, cols)), element(1, []byte(name)), entries))
}

func matrix(name string, rows, cols uint32, byColumns ...float64) []byte {
	return variable(name, rows, cols, element(9, bigEndian(byColumns...)))
}

// packedClaim returns a packed variable that claims to hold rows×cols entries of a type and size, and holds none.
func packedClaim(name string, rows, cols, kind, size uint32) []byte {
	plain := variable(name, rows, cols, bigEndian(kind, rows*cols*size))
	binary.BigEndian.PutUint32(plain[4:], uint32(len(plain))-8+rows*cols*size)
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(plain)
	_ = w.Close()
	return element(15, packed.Bytes())[:8+packed.Len()]
}

func matFile(variables ...[]byte) string {
	return fmt.Sprintf("%-124s\x01\x00MI%s", "MATLAB 5.0 MAT-file", slices.Concat(variables...))
}

func npyHeader(descr, shape string) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	return "\x93NUMPY\x01\x00" + string(binary.LittleEndian.AppendUint16(nil, uint16(len(header)))) + header
}

// archive returns a zip archive of one member that claims a size.
func archive(name, content string, size uint64) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	member, _ := w.CreateRaw(&zip.FileHeader{Name: name, CompressedSize64: uint64(len(content)), UncompressedSize64: size})
	_, _ = io.WriteString(member, content)
	_ = w.Close()
	return out.String()
}

// MATLAB stores a matrix of small whole doubles as bytes, and up to four of them inside their tag.
func TestBigEndianMATFileWithNarrowStorage(t *testing.T) {
	text := matFile(variable("A", 2, 2, []byte{0, 4, 0, 1, 1, 0xfe, 3, 4}), matrix("B", 2, 1, 0.1, 0.2), matrix("k", 1, 1, 5), matrix("K", 1, 2, 7, 8))
	if got, want := mustRead(t, text), mustRead(t, `{"A": [[1, 3], [-2, 4]], "B": [0.1, 0.2]}`); !reflect.DeepEqual(got.A, want.A) || !reflect.DeepEqual(got.B, want.B) {
		t.Errorf("A is %v and B is %v", got.A, got.B)
	}
	if k, err := problemfile.ReadGain(strings.NewReader(text), 1, 2); err != nil || !slices.Equal(k.Data, []float64{7, 8}) {
		t.Errorf("gain %v, error %v", k, err)
	}
}

func TestBadBinaryFileSaysWhatToDo(t *testing.T) {
	one := matrix("A", 1, 1, 1)
	for text, phrase := range map[string]string{
		fixture(t, "complex.mat"): "A is complex: save a real matrix",
		fixture(t, "struct.mat"):  "model is a struct: save its fields",
		fixture(t, "level4.mat"):  "level 4: save it with -v7",
		fixture(t, "object.npz"):  "A is a Python object: save a plain array",
		fixture(t, "complex.npz"): "A is complex: save a real array",
		fixture(t, "unnamed.npz"): "name each array",
		fixture(t, "log.npy"):     "numpy.savez",

		"MATLAB 7.3 MAT-file": "save it with -v7",
		fmt.Sprintf("%-124s\x00\x02IM", "MATLAB 7.0 MAT-file"):                         "save it with -v7",
		string(bigEndian[uint32](1000, 1, 1, 0, 2)) + "A\x00" + string(bigEndian(1.0)): "level 4: save it with -v7",
		"\x89HDF\r\n":                           "save it with -v7",
		"# Created by Octave\n# name: A\n1 2\n": "save it with -v7",
		archive("xl/workbook.xml", "", 0):       "a spreadsheet",

		matFile(matrix("A", 2, 2, 1, math.NaN(), 0, 1)): "A, row 2, column 1: NaN is not a finite number",
		matFile(matrix("A", 2, 2, 1)):                   "shape does not fit",
		matFile(matrix("A", 1, 2, 1, 2)):                "A is 1×2, but must be square",
		matFile(one, one):                               "repeated",
		matFile(one, matrix("Q", 0, 0)):                 "Q is empty",
		matFile(matrix("Ad", 1, 1, 1)):                  "Ad (did you mean A?)",

		matFile(one, matrix("C", 1, 1, 1), matrix("V", 1, 1, 1), matrix("D", 1, 1, 2)): "D is not 0",
		archive("A.npy", npyHeader("'<f8'", "0, 1, 1"), 128):                           "A has 3 dimensions",
		archive("A.npy", npyHeader("'<f2'", "1, 1"), 128):                              "astype(float)",
		archive("A.npy", npyHeader("[('a', '<f8')]", "1,"), 128):                       "structured",
	} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, phrase, err, phrase)
	}
}

// A MAT-file that is cut between two variables is a sound file of fewer, so only such a cut may pass.
func TestTruncatedBinaryFileIsRefused(t *testing.T) {
	for _, name := range binaryPlants {
		whole, between := fixture(t, name), map[int]bool{}
		for end := 128; strings.HasSuffix(name, ".mat") && end < len(whole); end += 8 + int(binary.LittleEndian.Uint32([]byte(whole[end+4:]))) {
			between[end] = true
		}
		for length := 20; length < len(whole); length += 7 {
			if _, err := problemfile.Read(strings.NewReader(whole[:length])); !between[length] {
				wantError(t, fmt.Sprint(name, " cut to ", length), err, "cut short")
			}
		}
	}
}

func TestChecksumsAreHeeded(t *testing.T) {
	packed := []byte(fixture(t, "scipy-compressed.mat"))
	packed[len(packed)-1] ^= 1
	third := string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(1.0/3)))
	for _, text := range []string{string(packed), strings.Replace(fixture(t, "numpy.npz"), third, "12345678", 1)} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, "a changed byte", err, "damaged")
	}
}

func TestLimitsApplyBeforeAnythingIsUnpacked(t *testing.T) {
	one, mib := matrix("A", 1, 1, 1), uint32(1<<20)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for text, phrase := range map[string]string{
		matFile(one, packedClaim("samples", 9*mib, 1, 9, 8)):                                      "limit of 64 MiB",
		matFile(one, packedClaim("samples", 9*mib, 1, 2, 1)):                                      "limit of 64 MiB",
		matFile(one, packedClaim("samples", mib, 5, 9, 8), packedClaim("x0_set", 5*mib, 1, 9, 8)): "limit of 64 MiB",
		matFile(packedClaim("A", 2000, 2000, 9, 8)):                                               "limit is 1,000 states",
		archive("A.npy", npyHeader("'<f8'", "1, 1"), 65<<20):                                      "limit of 64 MiB",
		archive("A.npy", npyHeader("'<f8'", "4294967296, 4294967296"), 200):                       "limit of 64 MiB",
		archive("A.npy", npyHeader("'<f8'", "1000, 1000"), 200):                                   "cut short",
	} {
		_, err := problemfile.Read(strings.NewReader(text))
		wantError(t, phrase, err, phrase)
	}
	for shape, phrase := range map[string]string{"100000000, 2": "limit of 1 GiB", "10000000, 2": "cut short"} {
		_, err := problemfile.ReadSamples(strings.NewReader(npyHeader("'<f8'", shape)), 2)
		wantError(t, shape, err, phrase)
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 7<<20 { // most of it is this test's zlib writers
		t.Errorf("%d bytes were taken", after.TotalAlloc-before.TotalAlloc)
	}
}
