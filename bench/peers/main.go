// Command peers times the kernel beside SLICOT and LAPACK on OpenBLAS, checks
// that both sides get the same results, and prints the tables of
// docs/performance.md. It needs Linux, a C compiler, and Debian's libslicot-dev
// and libopenblas-dev or their like. From this folder:
//
//	go run .
//	go run . -rows schur,gradient -sizes 4,12,32
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

func main() {
	var err error
	if os.Getenv(workerVariable) != "" {
		err = serve(os.Stdin, os.Stdout)
	} else {
		err = report(os.Stdout, parseFlags())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

type options struct {
	rows     []row
	sizes    []int // nil leaves each row its own
	duration time.Duration
	growth   bool
	kernels  []openBLASKernel // to try beside the one that OpenBLAS picks
}

func parseFlags() options {
	o := options{rows: allRows(), kernels: openBLASKernels}
	var names []string
	for _, r := range o.rows {
		names = append(names, r.name)
	}
	flag.Func("rows", "comma-separated `names` from "+strings.Join(names, ", ")+" (default all)", o.setRows)
	flag.Func("sizes", "comma-separated `numbers` of states (default those of each row, and a table of growth)", o.setSizes)
	flag.DurationVar(&o.duration, "time", time.Second, "the least time spent on each line of a table")
	flag.Parse()
	o.growth = o.sizes == nil && slices.ContainsFunc(o.rows, func(r row) bool { return r.memory != nil })
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	return o
}

func (o *options) setRows(list string) error {
	o.rows = nil
	for name := range strings.SplitSeq(list, ",") {
		r, ok := findRow(name)
		if !ok {
			return fmt.Errorf("there is no row %q", name)
		}
		o.rows = append(o.rows, r)
	}
	return nil
}

func (o *options) setSizes(list string) error {
	const largest = 1000
	for word := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(word)
		if err != nil || n < 1 || n > largest {
			return fmt.Errorf("%q is not a size from 1 to %d", word, largest)
		}
		o.sizes = append(o.sizes, n)
	}
	return nil
}

func report(out io.Writer, o options) (err error) {
	var f field
	defer func() { err = errors.Join(err, f.stop()) }()
	if err := f.start(o.kernels); err != nil {
		return err
	}
	if _, err := fmt.Fprintln(out, machine(f.peers[0].greeting)); err != nil {
		return err
	}
	for _, r := range o.rows {
		if err := printTable(out, &f, r, o); err != nil {
			return err
		}
	}
	if o.growth {
		return printGrowth(out, f.peers[0], o.rows, o.duration)
	}
	return nil
}

func printTable(out io.Writer, f *field, r row, o options) error {
	if _, err := fmt.Fprintf(out, "\n### %s\n\n%s\n", r.title, tableHead); err != nil {
		return err
	}
	for _, n := range r.sizesFrom(o.sizes) {
		c, err := f.race(r, n, o.duration)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, tableLine(c, r.target(n))); err != nil {
			return err
		}
	}
	return nil
}
