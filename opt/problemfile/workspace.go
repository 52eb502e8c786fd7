package problemfile

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

// A workspace is the variables of a MAT-file or a .npz file. Unlike a JSON object, it
// may hold whatever else was in memory when it was saved.
type workspace struct {
	variables []*arrayfile.Variable
	named     map[string]*arrayfile.Variable
}

// A selection is the variables that are taken for keys. More than one for a key is a clash.
type selection map[string][]*arrayfile.Variable

// loopKeys are everyday words that a user may have for other things, and a workspace keeps its
// meaning from one release to the next. So they are taken only where it holds no unrelated variable.
var loopKeys = slices.Concat([]string{"delay", "noise_time", "track", "Qi", "probability"}, listKeys)

// companions has the key without which each of these means nothing.
var companions = map[string]string{"track": "Qi", "Qi": "track", "probability": "limits"}

// dependents has the keys that cannot be read once one of these is left out.
var dependents = map[string]string{"C": "V feedback", "V": "C feedback", "G": "W", "track": "Qi", "Qi": "track"}

// surprises explains the keys whose names a workspace most often has for something else.
var surprises = map[string]string{
	"alpha": "the risk aversion", "gamma": "the discount", "mu": "the barrier's weight", "radius": "the limit on the poles",
	"decay": "the least rate at which modes die", "K": "a gain, for u = K x", "N": "the cost's cross term",
	"Sigma": "the noise's covariance", "G": "the noise's input matrix", "W": "the noise's covariance or intensity", "V": "the sensors' noise",
}

func readWorkspace(file *io.SectionReader) (*workspace, error) {
	read, head := arrayfile.ReadMAT, make([]byte, 4)
	if _, err := file.ReadAt(head, 0); err == nil && arrayfile.IsZip(head) {
		read = arrayfile.ReadNPZ
	}
	variables, err := read(file)
	w := &workspace{variables, map[string]*arrayfile.Variable{}}
	for _, v := range variables {
		v.Name = excerpt([]byte(v.Name))
		w.named[v.Name] = v
	}
	return w, err
}

// keyOf returns the key that a variable stands for, or "".
func (w *workspace) keyOf(v *arrayfile.Variable) string {
	key, found := findKey(v.Name)
	switch {
	case !found, v.Name != key && w.named[key] != nil:
		return ""
	case v.Name == "k" && w.named["A"] != nil: // the usual index of a loop
		return ""
	case slices.Contains(textKeys, key) && !v.IsText && (v.Unreadable == "" || !slices.Contains(choiceKeys, key)): // as a vector of times
		return ""
	case slices.Contains(listKeys, key) && !v.IsText && (!v.IsCell() || !strings.HasSuffix(key, "_names")):
		return ""
	}
	return key
}

// choose returns the variables that are keys by their names.
func (w *workspace) choose() selection {
	c, hasOthers := selection{}, false
	for _, v := range w.variables {
		if key := w.keyOf(v); key != "" {
			c[key] = append(c[key], v)
		} else if v.Name != "D" && v.Name != "allow_pickle" { // older NumPy saves that argument as an array
			hasOthers = true
		}
	}
	for key, companion := range companions {
		hasOthers = hasOthers || c[key] != nil && c[companion] == nil
	}
	if hasOthers {
		maps.DeleteFunc(c, func(key string, _ []*arrayfile.Variable) bool { return slices.Contains(loopKeys, key) })
	}
	return c
}

// pick returns the named variables.
func (w *workspace) pick(names []string) (selection, error) {
	c := selection{}
	for _, name := range names {
		name = strings.TrimSpace(name)
		key, isKey := findKey(name)
		v := w.named[name]
		if i := slices.IndexFunc(w.variables, func(v *arrayfile.Variable) bool { return w.keyOf(v) == key }); v == nil && isKey && i >= 0 {
			v = w.variables[i]
		}
		switch {
		case name == "" || name == "D" && v != nil && checkFeedthrough(v) == nil || slices.Contains(c[key], v):
		case v == nil:
			return nil, fmt.Errorf("--only: the file has no variable %q; it has %s", name, words.List(w.skipped(nil), "and"))
		case !isKey:
			_, err := lookUpKey(name, nil)
			return nil, fmt.Errorf("--only: %w", err)
		default:
			c[key] = append(c[key], v)
		}
	}
	if c["A"] == nil && w.named["A"] != nil {
		return nil, errors.New("--only must name A too")
	}
	return c, nil
}

// file returns the problem file of the named variables, or with no names of those that are keys.
func (w *workspace) file(only []string) (f *File, err error) {
	c, feedthrough := w.choose(), w.named["D"]
	if len(only) > 0 {
		if c, err = w.pick(only); err != nil {
			return nil, err
		}
		feedthrough = nil
	}
	if c["A"] == nil {
		return nil, w.missing("A")
	}
	if f, err = c.decode(feedthrough); err != nil {
		return nil, c.clashes(err, feedthrough)
	}
	f.remarks = slices.Concat(w.account(c, len(only) > 0), f.remarks)
	return f, nil
}

func (c selection) decode(feedthrough *arrayfile.Variable) (*File, error) {
	d := newDecoder()
	var taken []*arrayfile.Variable
	for _, key := range c.keys() {
		v := c[key][0]
		if len(c[key]) > 1 {
			return nil, blame(fmt.Errorf("the key %q is repeated, as the variables %s and %s: keep one", key, v.Name, c[key][1].Name), key)
		}
		taken = append(taken, v)
		if err := arrayfile.Fit(fileLimit.bytes, taken...); err != nil {
			return nil, blame(fmt.Errorf("with %s, %w", v.Name, fileLimit.unpacked(err)), key)
		}
		if err := d.variable(key, v); err != nil {
			return nil, blame(err, key)
		}
	}
	f, err := d.convert()
	if err == nil && f.C != nil {
		err = blame(checkFeedthrough(feedthrough), "C", "V", "feedback")
	}
	return f, err
}

// keys returns those that have a variable, in their usual order.
func (c selection) keys() []string {
	return slices.DeleteFunc(slices.Clone(allKeys), func(key string) bool { return c[key] == nil })
}

// variableNames returns the value of --only that makes this choice.
func (c selection) variableNames(more ...string) string {
	var names []string
	for _, key := range c.keys() {
		names = append(names, c[key][0].Name)
	}
	return strings.Join(append(names, more...), ",")
}

// clashes returns the refusal of a choice, of which err is the first fault. It leaves out the
// keys at fault until the rest can be read, so as to name every fault, and a choice that works.
func (c selection) clashes(err error, feedthrough *arrayfile.Variable) error {
	var faults []string
	for rest := maps.Clone(c); ; {
		var fault keyError
		errors.As(err, &fault)
		before := len(rest)
		for _, key := range fault.keys {
			for _, gone := range append(strings.Fields(dependents[key]), key) {
				delete(rest, gone)
			}
		}
		faults = append(faults, err.Error())
		if len(rest) == before || rest["A"] == nil {
			return errors.New(strings.Join(faults, "; "))
		}
		if _, err = rest.decode(feedthrough); err == nil {
			return fmt.Errorf("%s. If such variables are something else than the keys of their names, read only the others, by --only %s",
				strings.Join(faults, "; "), rest.variableNames())
		}
	}
}

// account says what was made of the variables.
func (w *workspace) account(c selection, picked bool) (remarks []remark) {
	say := func(format string, args ...any) {
		remarks = append(remarks, remark{ForDynamics, fmt.Sprintf(format, args...)})
	}
	var taken, withheld []string
	for _, key := range c.keys() {
		text := c[key][0].Name
		if text != key {
			text += " as " + key
		}
		if surprises[key] != "" {
			text += " (" + surprises[key] + ")"
		}
		taken = append(taken, text)
	}
	say("These variables are taken as keys: %s", words.List(taken, "and"))
	if c["time"] == nil {
		say("No variable time is read, so the plant is taken to be discrete. If it is continuous, save time = 'continuous' with it")
	}
	if skipped := w.skipped(c); len(skipped) > 0 && !picked {
		say("The others are skipped: %s. To choose for yourself, give --only", words.List(skipped, "and"))
	}
	for _, v := range w.variables {
		key, _ := findKey(v.Name)
		switch {
		case picked:
		case slices.Contains(loopKeys, key) && c[key] == nil && w.keyOf(v) != "" && (companions[key] == "" || w.named[companions[key]] != nil):
			withheld = append(withheld, v.Name)
		case slices.Contains(listKeys, key) && v.Unreadable != "" && c[key] == nil:
			say("%s is skipped, as it is no text. If it is meant as the key, save jsonencode(%[1]s) or json.dumps(%[1]s) under that name", v.Name)
		case c["V"] != nil && v.Name != "s" && slices.Contains(strings.Fields(correlations), bare(v.Name)):
			say("%s is skipped. If it is a covariance of w with v: %s", v.Name, uncorrelated)
		}
	}
	if withheld != nil {
		say("Warning: the design does not allow for %s, which among other variables may mean anything. If it should, give --only %s",
			words.List(withheld, "or"), c.variableNames(withheld...))
	}
	return remarks
}

// missing returns the error for a key that no variable has, with the likely cause.
func (w *workspace) missing(key string) error {
	text := fmt.Sprintf("the key %s is missing: the file has no variable of that name", key)
	for _, v := range w.variables {
		switch {
		case v.Name == "arr_0":
			return errors.New(text + "; name each array, as in numpy.savez(file, A=A, B=B)")
		case v.Name == "indptr":
			return errors.New(text + ", and seems to be one sparse matrix; save plain arrays, as in numpy.savez(file, A=A.toarray())")
		case v.Unreadable != "" && w.keyOf(v) == "":
			return fmt.Errorf("%s, and %s is %s", text, v.Name, v.Unreadable)
		}
	}
	if names := w.skipped(w.choose()); len(names) > 0 {
		text += "; it has " + words.List(names, "and")
	}
	return errors.New(text)
}

// skipped lists the variables that are not chosen. Those that may have been meant for a key come first.
func (w *workspace) skipped(c selection) []string {
	const mostDoubts = 1000 // looking for the likely key is slow
	var doubtful, others []string
	for i, v := range w.variables {
		key, isKey := findKey(v.Name)
		if slices.Contains(c[key], v) {
			continue
		}
		if !isKey && i < mostDoubts && c != nil && len(v.Name) > 1 {
			key = likelyKey(v.Name)
		}
		if !isKey && key != "" && c[key] == nil {
			doubtful = append(doubtful, fmt.Sprintf("%s (did you mean %s?)", v.Name, key))
		} else {
			others = append(others, v.Name)
		}
	}
	return atMostADozen(append(doubtful, others...))
}
