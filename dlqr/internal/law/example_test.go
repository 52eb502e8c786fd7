package law_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr/internal/law"
)

// With no noise and a standard normal start that dies at once, the cost is χ².
func Example() {
	loop := law.NewLoop(nil, 1, 0, 1)
	loop.Gamma = 0.9
	loop.StageCost.Set(0, 0, 1)
	loop.StartFactor.Set(0, 0, 1)

	d := law.NewDistribution(nil, loop, 0)
	if err := d.Load(); err != nil {
		log.Fatal(err)
	}
	valueAtRisk, cvar, err := d.Risk(0.95)
	fmt.Printf("%.4f %.4f %v\n", valueAtRisk, cvar, err)
	// Output: 3.8415 5.5820 <nil>
}
