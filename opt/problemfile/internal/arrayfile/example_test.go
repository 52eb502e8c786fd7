package arrayfile_test

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"

	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

func ExampleReadMAT() {
	data, err := os.ReadFile("../../testdata/octave-v7.mat")
	if err != nil {
		log.Fatal(err)
	}
	variables, err := arrayfile.ReadMAT(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		log.Fatal(err)
	}
	b := variables[1]
	numbers, err := b.Numbers()
	fmt.Println(b.Name, b.Shape, numbers, err)
	// Output: B [3 2] [1 0 -2 3 0 4] <nil>
}
