package arrayfile_test

import (
	"fmt"
	"log"
	"os"

	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

func ExampleReadMAT() {
	data, err := os.ReadFile("../../testdata/octave-v7.mat")
	if err != nil {
		log.Fatal(err)
	}
	variables, err := arrayfile.ReadMAT(data, 1<<20)
	if err != nil {
		log.Fatal(err)
	}
	b := variables[1]
	numbers, err := b.Numbers()
	fmt.Println(b.Name, b.Shape, numbers, err)
	// Output: B [3 2] [1 0 -2 3 0 4] <nil>
}
