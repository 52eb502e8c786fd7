package proof

import (
	"flag"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write checker.go from check/main.go")

// Go cannot import a program, and the checker must be one. So this package holds a copy.
func TestTheCheckerHereIsTheStandAloneOne(t *testing.T) {
	source, err := os.ReadFile("check/main.go")
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(source), "\npackage main\n")
	want := "// Code generated from check/main.go by \"go test -run StandAlone -update\". DO NOT EDIT.\n\npackage proof\n" + body
	if *update {
		err = os.WriteFile("checker.go", []byte(want), 0o644)
	} else if got, _ := os.ReadFile("checker.go"); string(got) != want {
		t.Error("checker.go is stale: run go test -run StandAlone -update")
	}
	if err != nil || strings.Contains(body, "example.com") {
		t.Errorf("the checker must import nothing of ours; error %v", err)
	}
}
