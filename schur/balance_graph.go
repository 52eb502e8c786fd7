package schur

import (
	"unsafe"

	"example.com/mvlqr/mat"
)

// A graph has an edge from i to j wherever A[i, j] ≠ 0. Its strongly connected
// components are the blocks of A's finest block triangular form.
type graph struct {
	order []int // the states, block after block
	block []int // for each state, the number of its block

	// A depth-first search's workspace.
	finished []int // the states, as the search leaves them
	stack    []int
	next     []int // for each state, the next edge to try; unseen until it is reached
}

const unseen = -1

func (g *graph) init(arena *mat.Arena, n int) {
	for _, indices := range [...]*[]int{&g.order, &g.block, &g.finished, &g.stack, &g.next} {
		memory := arena.Vector(n) // an arena deals in float64s only, and an int fits in one
		*indices = unsafe.Slice((*int)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory))
	}
}

// findBlocks sets order and block by Kosaraju's method, and reports whether any
// state has moved. Within a block, the states keep their order.
func (g *graph) findBlocks(a *mat.Dense) (moved bool) {
	for i := range g.order {
		g.order[i], g.block[i] = i, 0
	}
	if firstStateMeetsAll(a) {
		return false
	}
	n, order := len(g.order), g.order
	g.forget()
	for root, count := n-1, 0; root >= 0; root-- {
		count = g.search(g.finished, count, root, a.Data, a.Stride, 1)
	}
	// Against the edges, from the state that finished last, a search reaches one block.
	g.forget()
	for k, first := n-1, 0; k >= 0; k-- {
		end := g.search(order, first, g.finished[k], a.Data, 1, a.Stride)
		for i := first; i < end; i++ {
			g.block[order[i]] = first
			for j := i; j > first && order[j-1] > order[j]; j-- { // an insertion sort
				order[j-1], order[j] = order[j], order[j-1]
			}
		}
		first = end
	}
	for i, state := range order {
		moved = moved || state != i
	}
	return moved
}

// blockSize returns the size of the block that starts at order[first].
func (g *graph) blockSize(first int) int {
	end := first + 1
	for end < len(g.order) && g.block[g.order[end]] == g.block[g.order[first]] {
		end++
	}
	return end - first
}

// firstStateMeetsAll reports whether A's first row and column are free of zeros
// off the diagonal. Then A is one block, as a dense matrix is.
func firstStateMeetsAll(a *mat.Dense) bool {
	for i := 1; i < a.Rows; i++ {
		if a.Data[i] == 0 || a.Data[i*a.Stride] == 0 {
			return false
		}
	}
	return true
}

func (g *graph) forget() {
	for i := range g.next {
		g.next[i] = unseen
	}
}

// search adds to the first count states in found the unseen ones that root leads to,
// in the order in which it is done with them, and returns the new count. The edge from i to j is
// edges[i*from+j*to].
func (g *graph) search(found []int, count, root int, edges []float64, from, to int) int {
	if g.next[root] != unseen {
		return count
	}
	g.stack[0], g.next[root] = root, 0
	for top := 0; top >= 0; {
		i := g.stack[top]
		j := g.next[i]
		for j < len(g.next) && (g.next[j] != unseen || edges[i*from+j*to] == 0) {
			j++
		}
		if g.next[i] = j; j < len(g.next) {
			top++
			g.stack[top], g.next[j] = j, 0
		} else {
			found[count] = i
			count++
			top--
		}
	}
	return count
}
