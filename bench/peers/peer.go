package main

/*
#cgo CFLAGS: -O3
#cgo CXXFLAGS: -O3 -march=native -std=gnu++17
#cgo LDFLAGS: -Wl,--no-as-needed -lopenblas -lslicot -lm -ldl
#include <time.h>
#include "peer.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"time"

	"example.com/mvlqr/mat"
)

// The peer's routines. peer.h gives the layout of their inputs and results.
const (
	peerProduct   = C.PEER_PRODUCT
	peerSchur     = C.PEER_SCHUR
	peerLyapunov  = C.PEER_LYAPUNOV
	peerRiccati   = C.PEER_RICCATI
	peerPencil    = C.PEER_PENCIL
	peerGradient  = C.PEER_GRADIENT
	peerDoubling  = C.PEER_DOUBLING
	peerReorder   = C.PEER_REORDER
	peerSylvester = C.PEER_SYLVESTER
	peerGramian   = C.PEER_GRAMIAN
)

type routine = C.peer_routine

// A peer is one of those routines, with its inputs and all its memory.
type peer struct {
	job                  C.peer_job
	inputs, result, work []float64
}

// newPeer returns a peer for n states and m inputs, with nothing to solve yet.
func newPeer(r routine, n, m int) *peer {
	// The arrays of peer.c take under 18 (n+m)² doubles. The rest lets LAPACK
	// use its largest blocks.
	work := make([]float64, 24*(n+m)*(n+m)+256*(n+m)+8192)
	return &peer{
		job:    C.peer_job{routine: r, n: C.int(n), m: C.int(m), work_size: C.int(len(work))},
		result: make([]float64, 2*n*(n+m)),
		work:   work,
	}
}

// setClock chooses between the two forms of a matrix equation.
func (p *peer) setClock(continuous bool) {
	if continuous {
		p.job.continuous = 1
	}
}

// add appends one input, made of the given matrices, in the peer's own
// column-major order.
func (p *peer) add(parts ...*mat.Dense) {
	for _, a := range parts {
		for j := range a.Cols {
			for i := range a.Rows {
				p.inputs = append(p.inputs, a.At(i, j))
			}
		}
	}
	p.job.cycle++
	p.job.spacing = C.int(len(p.inputs)) / p.job.cycle
}

// run makes the given number of calls, on the inputs from first on.
func (p *peer) run(first, calls int) error {
	p.job.first, p.job.calls = C.int(first), C.int(calls)
	info := C.peer_run(p.job, (*C.double)(&p.inputs[0]), (*C.double)(&p.result[0]), (*C.double)(&p.work[0]))
	if info != 0 && p.job.routine == peerDoubling {
		return errors.New("doubling did not converge, or is not compiled for this size")
	}
	if info != 0 {
		return fmt.Errorf("the peer failed with INFO = %d", info)
	}
	return nil
}

// matrix returns the matrix that starts at offset in the last result.
func (p *peer) matrix(offset, rows, cols int) *mat.Dense {
	a := mat.New(rows, cols)
	a.Transpose(mat.Wrap(cols, rows, p.result[offset:offset+rows*cols]))
	return a
}

// peerLibrary describes the OpenBLAS in this process, and names the kernels
// that it chose. It fails if SLICOT is bound to another BLAS or LAPACK.
func peerLibrary() (version, kernel string, err error) {
	if symbol := C.peer_stray_symbol(); symbol != nil {
		return "", "", fmt.Errorf("%s does not come from OpenBLAS", C.GoString(symbol))
	}
	return C.GoString(C.openblas_get_config()), C.GoString(C.openblas_get_corename()), nil
}

// threadTime is the CPU time of the calling thread. Unlike the wall clock it
// stands still while another process has the core.
func threadTime() time.Duration {
	var t C.struct_timespec
	C.clock_gettime(C.CLOCK_THREAD_CPUTIME_ID, &t)
	return time.Duration(t.tv_sec)*time.Second + time.Duration(t.tv_nsec)
}
