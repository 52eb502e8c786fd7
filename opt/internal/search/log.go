package search

import (
	"math"

	"example.com/mvlqr/opt/internal/optimiser"
)

// An Origin is where an attempt began.
type Origin uint8

// The origins.
const (
	Given   Origin = iota + 1 // the caller's gain
	LQR                       // the LQR gain
	Centre                    // the centre of the search's own barrier, or a structured gain near it
	Random                    // a random walk from there
	Resumed                   // the best gain so far, which was not yet a minimum
)

// maxAttempts is how many a Log lists. A start may go both ways, and the best gain be resumed.
const maxAttempts = maxStarts + 4

// An Attempt is a row of the Log.
type Attempt struct {
	J      float64 // its lowest, or +Inf if that breaks a limit
	Steps  int32
	Origin Origin
	End    optimiser.End
}

// A Log counts what a solve has done, and lists its first attempts.
type Log struct {
	Starts, Steps int
	Restarted     bool          // the caller's gain was not inside the edge
	Cut           optimiser.End // OutOfSteps or Stopped, if either cut the solve short

	attempts [maxAttempts]Attempt
	count    int
	shown    bool // the Watcher has seen the first start
	centred  bool // the centre has had its turn
}

// IsCut reports whether the solve was cut short.
func (l *Log) IsCut() bool { return l.Cut != 0 }

// Attempts returns the list.
func (l *Log) Attempts() []Attempt { return l.attempts[:min(l.count, len(l.attempts))] }

// Count returns how many attempts have ended, listed or not.
func (l *Log) Count() int { return l.count }

func (l *Log) add(a Attempt) {
	if l.count < len(l.attempts) {
		l.attempts[l.count] = a
	}
	l.count++
}

// Minima returns at how many values of J the attempts were stationary.
func (l *Log) Minima() (count int) {
	attempts := l.Attempts()
	for i, a := range attempts {
		fresh := a.End.IsStationary()
		for _, earlier := range attempts[:i] {
			fresh = fresh && !(earlier.End.IsStationary() && math.Abs(earlier.J-a.J) <= 1e-3*math.Abs(a.J))
		}
		if fresh {
			count++
		}
	}
	return count
}
