// Command stopwatch runs a command again and again, and prints its least wall
// time in seconds and its peak memory in bytes. A run that outlasts the patience
// is ended, and counts as +Inf.
//
//	stopwatch DURATION PATIENCE COMMAND [ARGUMENT…]
//
// It is a small program of its own because Linux counts a parent's memory
// towards the peak of its child.
package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"syscall"
	"time"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "stopwatch:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) < 3 {
		return errors.New("give a duration, a patience and a command")
	}
	duration, durationErr := time.ParseDuration(args[0])
	patience, patienceErr := time.ParseDuration(args[1])
	if err := errors.Join(durationErr, patienceErr); err != nil {
		return err
	}
	least, peak := math.Inf(1), int64(0)
	for start := time.Now(); peak == 0 || time.Since(start) < duration; {
		seconds, bytes, err := once(patience, args[2:])
		if err != nil {
			return err
		}
		least, peak = min(least, seconds), max(peak, bytes)
	}
	_, err := fmt.Println(least, peak)
	return err
}

func once(patience time.Duration, command []string) (seconds float64, bytes int64, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Stderr = os.Stderr
	start := time.Now()
	err = process.Run()
	seconds = time.Since(start).Seconds()
	switch {
	case ctx.Err() != nil && process.ProcessState != nil:
		seconds = math.Inf(1)
	case err != nil:
		return 0, 0, err
	}
	return seconds, 1024 * int64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss), nil //nolint:unconvert // it has 32 bits on some machines
}
