package result

import (
	"encoding/json"
	"fmt"
	"math"
)

func ExampleOptional() {
	text, err := json.Marshal([]Optional{1.5, None, Optional(math.Inf(1))})
	fmt.Println(string(text), err)
	// Output: [1.5,null,null] <nil>
}
