package paper

import (
	"fmt"
	"os"
)

func ExampleReproduce() {
	files, err := Reproduce(func(section string) { fmt.Fprintln(os.Stderr, section) })
	if err != nil {
		panic(err)
	}
	for _, file := range files {
		fmt.Println(file.Name, len(file.Data))
	}
}
