// Command peers times the kernel beside SLICOT and LAPACK on OpenBLAS, and beside doubling with fixed
// sizes. It checks that both sides get the same results, and prints the tables of
// docs/performance.md. It needs Linux, C and C++ compilers, and Debian's libslicot-dev
// and libopenblas-dev or their like. From this folder:
//
//	go run .
//	go run . -rows equations
//	go run . -rows doubling
//	go run . -rows schur,gradient -sizes 4,12,32
//	go run . -commands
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
	commands bool             // time whole commands, in place of the rows
	only     string           // the name of one of them, or "" for all
	patience time.Duration    // with each
	kernels  []openBLASKernel // to try beside the one that OpenBLAS picks
}

func parseFlags() options {
	o := options{rows: findRows("kernel"), kernels: openBLASKernels}
	var names []string
	for _, r := range allRows() {
		names = append(names, r.name)
	}
	flag.Func("rows", "comma-separated `names` from "+strings.Join(names, ", ")+", or the groups kernel and equations (default kernel)", o.setRows)
	flag.Func("sizes", "comma-separated `numbers` of states (default those of each row, and a table of growth)", o.setSizes)
	flag.DurationVar(&o.duration, "time", 600*time.Millisecond, "the least time spent on each entry of a table")
	flag.BoolVar(&o.commands, "commands", false, "time the commands solve and risk as whole processes, in place of the rows")
	flag.StringVar(&o.only, "only", "", "with -commands, time only the command of this `name`")
	flag.DurationVar(&o.patience, "patience", time.Minute, "how long a command may run")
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
		rows := findRows(name)
		if len(rows) == 0 {
			return fmt.Errorf("there is no row %q", name)
		}
		o.rows = append(o.rows, rows...)
	}
	return nil
}

func (o *options) setSizes(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(word)
		if err != nil || n < 1 || n > largestSize {
			return fmt.Errorf("%q is not a size from 1 to %d", word, largestSize)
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
	if _, err := fmt.Fprintf(out, "%s\n\n", machine(f.peers[0].greeting)); err != nil {
		return err
	}
	if o.commands {
		return printCommands(out, &f, o)
	}
	if err := printRaces(out, &f, o); err != nil || !o.growth {
		return err
	}
	table, err := growthTable(f.peers[0], o.rows, o.duration)
	if err == nil {
		_, err = fmt.Fprint(out, "\n", table)
	}
	return err
}

// printRaces prints a line for each size, and then the worst accuracy of all.
func printRaces(out io.Writer, f *field, o options) error {
	names, sizes := []string{"states"}, o.sizes
	for _, r := range o.rows {
		if names = append(names, r.name); o.sizes == nil {
			sizes = append(sizes, r.sizes...)
		}
	}
	sizes = slices.Compact(slices.Sorted(slices.Values(sizes)))
	var worst accuracy
	text := tableHead(names...)
	for _, n := range sizes {
		cells := []string{strconv.Itoa(n)}
		for _, r := range o.rows {
			if o.sizes == nil && !slices.Contains(r.sizes, n) {
				cells = append(cells, "")
				continue
			}
			c, err := f.race(r, n, o.duration)
			if err != nil {
				return err
			}
			cells, worst = append(cells, c.String()), worst.worse(c.accuracy)
		}
		if _, err := fmt.Fprint(out, text, tableLine(cells...)); err != nil {
			return err
		}
		text = ""
	}
	_, err := fmt.Fprintf(out, "\nThe worst residual is %.2g for us and %.2g for the peer. The results differ by at most %.0e.\n",
		worst.Ours, worst.Peer, worst.Difference)
	return err
}
