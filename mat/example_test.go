package mat_test

import (
	"errors"
	"fmt"

	"example.com/mvlqr/mat"
)

// The closed loop F = A + B K, and FᵀF.
func Example() {
	a := mat.FromRows([][]float64{{1, 2}, {0, 1}})
	b := mat.FromRows([][]float64{{0}, {1}})
	k := mat.FromRows([][]float64{{-1, -3}})

	f := a.Clone()
	mat.AddMul(f, 1, b, k)
	gram := mat.New(2, 2)
	mat.MulAtBSym(gram, f, f)
	fmt.Println(f.ToRows(), gram.ToRows())
	// Output: [[1 2] [-1 -2]] [[2 4] [4 8]]
}

func ExampleDense_View() {
	a := mat.New(2, 3)
	right := a.View(0, 1, 2, 2)
	right.SetIdentity()
	fmt.Println(a.ToRows())
	// Output: [[0 1 0] [0 0 1]]
}

func ExampleCholesky() {
	l := mat.New(2, 2)
	err := mat.Cholesky(l, mat.FromRows([][]float64{{4, 2}, {2, 10}}))
	fmt.Println(l.ToRows(), err)

	err = mat.Cholesky(l, mat.Diagonal(1, -1))
	fmt.Println(errors.Is(err, mat.ErrNotDefinite))
	// Output:
	// [[2 0] [1 3]] <nil>
	// true
}

// A solver that lives in a fixed array.
func ExampleArena() {
	var memory [6]float64 // mat.LUMemory(2)
	lu := mat.NewLUIn(mat.NewArena(memory[:]), 2)
	if err := lu.Factor(mat.FromRows([][]float64{{0, 2}, {4, 1}})); err != nil {
		fmt.Println(err)
		return
	}
	x := mat.Wrap(2, 1, []float64{6, 7})
	lu.Solve(x, x)
	fmt.Println(x.Data)
	// Output: [1 3]
}

func ExampleSymEigen() {
	values, vectors, work := make([]float64, 2), mat.New(2, 2), make([]float64, 2)
	err := mat.SymEigen(values, vectors, mat.FromRows([][]float64{{2, 1}, {1, 2}}), work)
	fmt.Printf("%.6f %v\n", values, err)
	// Output: [1.000000 3.000000] <nil>
}

func ExampleDense_String() {
	a := mat.FromRows([][]float64{{1, 0.5, 1e-9}, {-20, 3, 0}})
	fmt.Println(a)
	fmt.Println(a.View(1, 0, 1, 2), mat.New(0, 3))
	// Output:
	// [  1  0.5  1e-09]
	// [-20    3      0]
	// [-20  3] []
}
