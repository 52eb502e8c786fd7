package words_test

import (
	"fmt"

	"example.com/mvlqr/opt/internal/words"
)

func Example() {
	fmt.Println(words.List([]string{words.Count(1, "state"), words.Count(2, "input"), words.Count(0, "sample")}, "and"))
	fmt.Println(words.List([]string{"alone"}, "or"))
	fmt.Println(words.Distance("alpah", "alpha"), words.Distance("gama", "gamma"), words.Distance("mu", "dof"))
	// Output:
	// 1 state, 2 inputs and 0 samples
	// alone
	// 1 1 3
}
