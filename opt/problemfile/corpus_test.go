package problemfile_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

// Every reference case gives the very numbers that encoding/json reads from it.
func TestAgreesWithStandardJSON(t *testing.T) {
	corpus := os.Getenv("MVLQR_CORPUS")
	if corpus == "" {
		corpus = "../../fuzz/testdata/corpus"
	}
	paths, err := filepath.Glob(corpus + "/*/[a-z]*.json")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases in %s: %v", corpus, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			var members map[string]json.RawMessage
			if err := json.Unmarshal(text, &members); err != nil {
				t.Fatal(err)
			}
			f, err := problemfile.Read(bytes.NewReader(text))
			if err != nil {
				t.Fatal(err)
			}
			for key, got := range map[string]*mat.Dense{
				"A": f.A, "B": f.B, "Q": f.Q, "R": f.R, "N": f.N, "K": f.K, "Sigma": f.Sigma,
				"samples": f.Samples, "x0_set": f.X0Set, "x0_covariance": f.X0Covariance,
			} {
				var want [][]float64
				if json.Unmarshal(members[key], &want) == nil && !reflect.DeepEqual(got.ToRows(), want) {
					t.Errorf("%s = %v, want %v", key, got.ToRows(), want)
				}
			}
		})
	}
}
