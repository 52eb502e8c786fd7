package problemfile_test

import (
	"fmt"
	"log"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/problemfile"
)

func Example() {
	file, err := problemfile.Read(strings.NewReader(`{
		"A": "[1 0.2; 0 1]", "B": [0.06, 0.2], // MATLAB's notation, and a flat list
		"Q": 10, "R": 1,                       // multiples of I
		"Sigma": [[0.05, 0.01], [0.01, 0.05]], "x0": [1, 2], "gamma": 0.8,
	}`))
	if err != nil {
		log.Fatal(err)
	}
	problem, err := file.Problem()
	if err != nil {
		log.Fatal(err)
	}
	k, _, err := dlqr.LQR(problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", k.Row(0))
	// Output: [-1.26405 -2.13168]
}

func ExampleReadSamples() {
	samples, err := problemfile.ReadSamples(strings.NewReader("Gusts, day 2\nside;yaw\n0,25;-1,5\n\n0,5;2\n"), 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(samples.ToRows())
	// Output: [[0.25 -1.5] [0.5 2]]
}
