package usage

import (
	"errors"
	"fmt"
)

func ExampleBlame() {
	cause := errors.New("Q is not symmetric")
	err := Blame("plant.json", cause)
	fmt.Println(err, Is(err), Is(cause))
	// Output: plant.json: Q is not symmetric true false
}
