package problemfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/mvlqr/opt/internal/words"
)

// A choice is the columns of a log that the user picked, one for each state.
type choice struct {
	wanted []string
	places []int // from 0; unnamed until a header has given a name its place
}

const unnamed = -1

// pickColumns is the advice for a log that has too many columns.
const pickColumns = "pick the states' columns with --columns, by heading or by number, and so leave out a time or an index"

// transposed returns the error for a log that has a row for each state.
func transposed(rows, cols int) error {
	return fmt.Errorf("the log has %s of %s, and seems to be transposed: save it with one sample to a row and one column to a state "+
		"(if it is so already, pick the states' columns with --columns)", words.Count(rows, "row"), words.Count(cols, "column"))
}

// newChoice returns nil if no columns are wanted.
func newChoice(wanted []string, states int) (*choice, error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	if len(wanted) != states {
		return nil, fmt.Errorf("--columns picks %s, but the problem has %s: pick one for each state, in their order",
			words.Count(len(wanted), "column"), words.Count(states, "state"))
	}
	c := new(choice)
	for _, name := range wanted {
		name = strings.TrimSpace(name)
		number, err := strconv.Atoi(name)
		switch {
		case name == "":
			return nil, errors.New("--columns has an empty name")
		case err != nil:
			number = unnamed + 1
		case number < 1:
			return nil, fmt.Errorf("--columns has %d, but columns are numbered from 1", number)
		}
		c.wanted, c.places = append(c.wanted, name), append(c.places, number-1)
	}
	return c, c.checkDistinct()
}

func (c *choice) checkDistinct() error {
	for i, place := range c.places {
		if place != unnamed && slices.Contains(c.places[:i], place) {
			return fmt.Errorf("--columns picks column %d twice", place+1)
		}
	}
	return nil
}

// firstUnnamed returns a name that has no place yet, or "".
func (c *choice) firstUnnamed() string {
	if i := slices.Index(c.places, unnamed); i >= 0 {
		return c.wanted[i]
	}
	return ""
}

// missingFrom returns the wanted names that a header lacks.
func (c *choice) missingFrom(header [][]byte) (missing []string) {
	for i, name := range c.wanted {
		if c.places[i] == unnamed && findColumns(header, name) == nil {
			missing = append(missing, strconv.Quote(name))
		}
	}
	return missing
}

// placeNames gives the names their places in a header that has them all.
func (c *choice) placeNames(header [][]byte) error {
	for i, name := range c.wanted {
		if c.places[i] != unnamed {
			continue
		}
		found := findColumns(header, name)
		if len(found) > 1 {
			return fmt.Errorf("columns %d and %d are both headed %q: pick them by number", found[0]+1, found[1]+1, name)
		}
		c.places[i] = found[0]
	}
	return c.checkDistinct()
}

// findColumns returns the places of a name in a header: as it is spelt, or failing that in
// any letter case, or failing that before a unit, as in "side [m]".
func findColumns(header [][]byte, name string) (places []int) {
	for _, matches := range []func(heading string) bool{
		func(heading string) bool { return heading == name },
		func(heading string) bool { return strings.EqualFold(heading, name) },
		func(heading string) bool {
			unit := strings.IndexAny(heading, "([/")
			return unit > 0 && strings.EqualFold(strings.TrimSpace(heading[:unit]), name)
		},
	} {
		for i, heading := range header {
			if matches(decodeText(heading)) {
				places = append(places, i)
			}
		}
		if places != nil {
			break
		}
	}
	return places
}

// checkWidth refuses a column beyond the last.
func (c *choice) checkWidth(columns int) error {
	if last := slices.Max(c.places); last >= columns {
		return fmt.Errorf("--columns picks column %d, but the log has %s", last+1, words.Count(columns, "column"))
	}
	return nil
}

// place returns a state's column, from 0. c may be nil.
func (c *choice) place(state int) int {
	if c == nil {
		return state
	}
	return c.places[state]
}

// describe says which column went to which state. c and header may be nil.
func (c *choice) describe(header [][]byte, states int) string {
	if c == nil && header == nil && states > 1 {
		return fmt.Sprintf("The log's columns 1 to %d are the noise of states 1 to %[1]d, in that order; --columns picks another order", states)
	}
	pairs := make([]string, states)
	for state := range pairs {
		place, name := c.place(state), ""
		if place < len(header) && len(header[place]) > 0 {
			name = " (" + excerpt(header[place]) + ")"
		}
		pairs[state] = fmt.Sprintf("column %d%s to state %d", place+1, name, state+1)
	}
	return "The log gives " + words.List(pairs, "and")
}
