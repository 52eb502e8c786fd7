package job

import (
	"fmt"

	"example.com/mvlqr/opt/problemfile"
)

func ExampleDocument_Title() {
	d := Document{File: new(problemfile.File), Origin: "plants/crane.json"}
	fmt.Println(d.Title())
	// Output: crane.json
}
