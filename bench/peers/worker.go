package main

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

// OpenBLAS picks its kernels as it loads, and ours are picked by a build tag.
// So each competitor is a worker: a copy of this program that waits for
// requests on its standard input. Only one runs at a time.

// workerVariable is set in a worker's environment.
const workerVariable = "MVLQR_PEERS_WORKER"

// A greeting is the first thing that a worker sends.
type greeting struct {
	Library, PeerKernel, OurKernel string
}

// A request asks for one round of a contest, or with no calls for its accuracy.
type request struct {
	Row          string
	N            int
	Peer         bool // the side to time
	First, Calls int
	Warm         bool // an untimed call on the input before First comes first
}

type reply struct {
	Time     time.Duration
	Accuracy accuracy
}

// serve is the life of a worker. It ends when its input does.
func serve(in io.Reader, out io.Writer) error {
	runtime.LockOSThread() // for threadTime
	requests, replies := gob.NewDecoder(in), gob.NewEncoder(out)
	library, kernel, err := peerLibrary()
	if err != nil {
		return err
	}
	err = replies.Encode(greeting{library, kernel, mat.KernelPath()})
	var s server
	for err == nil {
		err = s.answer(requests, replies)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// A server keeps the contests of the last row that it was asked for.
type server struct {
	row      string
	contests map[int]*contest // by size
}

func (s *server) contest(name string, n int) (c *contest, err error) {
	if name != s.row {
		s.row, s.contests = name, map[int]*contest{}
	}
	if s.contests[n] == nil {
		s.contests[n], err = findRows(name)[0].contest(n)
		runtime.GC() // now, and not during a round
	}
	return s.contests[n], err
}

func (s *server) answer(requests *gob.Decoder, replies *gob.Encoder) error {
	var q request
	if err := requests.Decode(&q); err != nil {
		return err
	}
	r, err := s.perform(q)
	if err != nil {
		return fmt.Errorf("%s at n = %d: %w", q.Row, q.N, err)
	}
	return replies.Encode(r)
}

func (s *server) perform(q request) (r reply, err error) {
	c, err := s.contest(q.Row, q.N)
	if err != nil {
		return r, err
	}
	if q.Calls == 0 {
		r.Accuracy, err = c.check()
		return r, err
	}
	run := c.runOurs
	if q.Peer {
		run = c.peer.run
	}
	if q.Warm {
		if err := run(q.First+workload.Cycle(q.N)-1, 1); err != nil {
			return r, err
		}
	}
	start := threadTime()
	err = run(q.First, q.Calls)
	return reply{Time: threadTime() - start}, err
}

// A worker is the parent's end of a worker process.
type worker struct {
	greeting
	process  *exec.Cmd
	input    io.Closer
	requests *gob.Encoder
	replies  *gob.Decoder
}

// startWorker runs a command as a worker, with OpenBLAS on one thread and on
// the given kernels, or with "" on those that it chooses itself.
func startWorker(kernel string, command ...string) (*worker, error) {
	process := exec.Command(command[0], command[1:]...)
	process.Env = append(os.Environ(), workerVariable+"=1", "OPENBLAS_NUM_THREADS=1")
	if kernel != "" {
		process.Env = append(process.Env, "OPENBLAS_CORETYPE="+kernel)
	}
	process.Stderr = os.Stderr
	in, inErr := process.StdinPipe()
	out, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr, process.Start()); err != nil {
		return nil, err
	}
	w := &worker{process: process, input: in, requests: gob.NewEncoder(in), replies: gob.NewDecoder(out)}
	if err := w.replies.Decode(&w.greeting); err != nil {
		return nil, errors.Join(fmt.Errorf("%s did not start as a worker", command[0]), w.stop())
	}
	return w, nil
}

func (w *worker) ask(q request) (r reply, err error) {
	if err = w.requests.Encode(q); err == nil {
		err = w.replies.Decode(&r)
	}
	if err != nil {
		return r, fmt.Errorf("a worker stopped: %w", err)
	}
	return r, nil
}

func (w *worker) stop() error {
	return errors.Join(w.input.Close(), w.process.Wait())
}
