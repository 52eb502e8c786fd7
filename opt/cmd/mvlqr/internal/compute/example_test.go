package compute

import (
	"context"
	"fmt"
	"io"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
)

func exampleJob(name string) *job.Job {
	j, err := (&request.Source{Example: name}).Load(console.New(nil, io.Discard, io.Discard), "")
	if err != nil {
		panic(err)
	}
	return j
}

func ExampleSolve() {
	r, err := Solve(context.Background(), exampleJob("steering"), SolveRequest{}, opt.Options{Mu: 0.01})
	fmt.Printf("%.4f beside %.4f, %v\n", r.K, r.LQR.K, err)
	// Output: [[-1.9204 -3.4497]] beside [[-1.2640 -2.1317]], <nil>
}
