// Record simulates a problem file under the gain of a saved solve, and prints the
// measurements and the inputs as a C header. The script .ci/cortex runs it.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/problemfile"
)

const steps = 500

func main() {
	file := must(problemfile.Read(must(os.Open(os.Args[1]))))
	problem := must(file.Problem())
	inputs, states := problem.GainSize()
	simulator := must(dlqr.NewSimulator(problem))
	check(simulator.SetGain(must(problemfile.ReadGain(must(os.Open(os.Args[2])), inputs, states))))
	y, u := mat.New(steps, file.C.Rows), mat.New(steps, inputs)
	check(simulator.Trajectory(nil, y, u, rand.New(rand.NewPCG(1, 2))))

	fmt.Printf("#define STEPS %d\n#define LARGEST_INPUT %.9ef\n", steps, u.NormMax())
	printTable("recorded_y", y)
	printTable("recorded_u", u)
}

func printTable(name string, a *mat.Dense) {
	fmt.Printf("static const float %s[STEPS][%d] = {\n", name, a.Cols)
	for i := range a.Rows {
		fmt.Print("{")
		for _, v := range a.Row(i) {
			fmt.Printf("%.9ef,", v)
		}
		fmt.Println("},")
	}
	fmt.Println("};")
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
