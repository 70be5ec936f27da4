package identity_test

import (
	"fmt"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/internal/base/identity"
)

func Example() {
	month := time.May
	fmt.Println(identity.SameType[fmt.Stringer](&month, month), identity.SameType[fmt.Stringer](month, time.Monday))
	fmt.Println(identity.IsNil[fmt.Stringer]((*time.Month)(nil)), identity.IsNil[fmt.Stringer](&month))

	x := []int{1, 2}
	fmt.Println(identity.SameSlice(x, x), identity.SameSlice(x, slices.Clone(x)))
	fmt.Println(identity.Name(month), identity.Name(time.ParseError{}))
	// Output:
	// true false
	// true false
	// true false
	// May ParseError
}
