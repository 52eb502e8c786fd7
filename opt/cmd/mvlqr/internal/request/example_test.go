package request

import (
	"fmt"
	"io"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
)

func ExampleSource_Load() {
	var s Source
	set := new(flags.Set)
	s.DefineOverrides(set)
	if _, err := set.Parse([]string{"--example", "steering", "--alpha", "3"}); err != nil {
		panic(err)
	}
	j, err := s.Load(console.New(nil, io.Discard, io.Discard), "")
	fmt.Println(j.Title(), j.Objective.Alpha, err)
	// Output: vehicle steering 3 <nil>
}
