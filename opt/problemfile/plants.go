package problemfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/internal/words"
)

// plantKeys are those in which one of plants may differ from the file's own.
var plantKeys = []string{"A", "B", "G", "W", "Sigma", "C", "V", "delay"}

// A plantEntry is one of plants, before its conversion.
type plantEntry struct {
	name   string
	arrays map[string]*array
}

// plantKey names a key of one of plants in a message.
func plantKey(plant, key string) string { return fmt.Sprintf(`plants, "%s": %s`, plant, key) }

func readPlants(in *scanner) (plants []plantEntry, err error) {
	err = in.items("plants", func() error {
		if len(plants) == maxPlants {
			return in.errorf("plants has more than the limit of %d: keep those at the corners of the range", maxPlants)
		}
		p := plantEntry{name: fmt.Sprint("plant ", len(plants)+1), arrays: map[string]*array{}}
		if !in.accept('{') {
			return in.refuseValue(2, in.errorf(`plants must be a list of objects, as in [{"name": "heavy", "B": [0, 0.8]}]`))
		}
		seen := map[string]bool{}
		err := in.members(func(key string) error { return p.member(in, excerpt([]byte(key)), seen) })
		for key, a := range p.arrays { // the name may have come last
			a.key = plantKey(p.name, key)
		}
		if err == nil && slices.ContainsFunc(plants, func(other plantEntry) bool { return other.name == p.name }) {
			err = in.errorf(`plants: the name "%s" is used twice: give each plant a name of its own`, p.name)
		}
		plants = append(plants, p)
		return err
	})
	return plants, err
}

func (p *plantEntry) member(in *scanner, written string, seen map[string]bool) error {
	key, err := lookUpKey(written, seen)
	switch {
	case err != nil && written == "D" && in.acceptZeros():
		return nil
	case err != nil:
		return in.refuseValue(3, in.errorf("%s", plantKey(p.name, err.Error())))
	case seen[key]:
		return in.errorf("%s is repeated: keep one", plantKey(p.name, key))
	}
	switch seen[key] = true; {
	case in.acceptNothing(): // as MATLAB fills the gaps in an array of structs
	case slices.Contains(plantKeys, key):
		p.arrays[key], err = readShape(in, plantKey(p.name, key))
	case key == "name":
		err = p.readName(in)
	case key == "description" || key == "source" || key == "note":
		err = in.skipValue(3)
	default:
		err = in.refuseValue(3, in.errorf("%s is the same for all plants, so give it once, outside plants; they may differ in %s",
			plantKey(p.name, key), words.List(plantKeys, "and")))
	}
	return err
}

func (p *plantEntry) readName(in *scanner) error {
	text, err := in.freeText()
	if err != nil || strings.TrimSpace(text) == "" {
		return err
	}
	if p.name, err = cleanName(text); err != nil {
		return in.errorf("plants: %v", err)
	}
	return nil
}

func (d *decoder) convertPlants() error {
	for _, entry := range d.plants {
		p, err := entry.convert(d.file)
		if err != nil {
			return blame(err, "plants")
		}
		d.file.Plants = append(d.file.Plants, p)
	}
	return nil
}

// convert returns the plant, which has the sizes of the file's own.
func (e plantEntry) convert(f *File) (dlqr.Plant, error) {
	const own = "as in the file's own plant"
	d, n := &decoder{arrays: e.arrays}, f.A.Rows
	p := dlqr.Plant{Name: e.name, A: d.matrix("A", n, n, own), Sigma: d.weight("Sigma", n, own)}
	q := n
	if f.G != nil {
		q = f.G.Cols
	}
	p.G, p.W = d.matrix("G", n, q, own), d.weight("W", q, own)
	if f.B != nil {
		p.B, p.Delay = d.matrix("B", n, f.B.Cols, own), d.times("delay", f.B.Cols, "input")
	}
	if f.C != nil {
		p.C = d.matrix("C", f.C.Rows, n, own)
	}
	if f.V != nil {
		p.V = d.weight("V", f.V.Rows, own)
	}
	switch {
	case d.err != nil:
		return p, d.err
	case f.Feedback == stateFeedback:
	case e.arrays["C"] != nil && f.C == nil:
		return p, e.arrays["C"].errorf("%s needs a C in the file's own plant, for which the controller is designed", plantKey(e.name, "C"))
	case e.arrays["V"] != nil && f.V == nil:
		return p, e.arrays["V"].errorf("%s needs a V in the file's own plant, for which the filter is designed", plantKey(e.name, "V"))
	}
	return p, f.checkDelay(plantKey(e.name, "delay"), p.Delay)
}

// checkPlants judges the noises of the plants.
func (f *File) checkPlants() error {
	for _, p := range f.Plants {
		key := func(key string) string { return plantKey(p.Name, key) }
		byInput := p.G != nil || p.W != nil
		switch {
		case p.Sigma != nil && byInput:
			return fmt.Errorf("%s is given twice, by Sigma and by G or W: keep one", key("the noise"))
		case f.Samples != nil && (p.Sigma != nil || byInput):
			return fmt.Errorf("%s cannot differ, as the samples are the noise of all plants: leave out its Sigma, G and W", key("the noise"))
		case p.Sigma != nil && (f.Continuous || unlessZero(f.NoiseTime) != nil):
			return fmt.Errorf("%s is per step, and cannot go with a noise_time, or with continuous time and no dt: give W", key("Sigma"))
		case byInput && f.DT != 0 && !f.isGaussian():
			return fmt.Errorf("%s is the intensity of Gaussian noise, and not of noise %q: give Sigma, the covariance per step", key("W"), f.Noise)
		}
		if err := cmp.Or(checkSemidefinite(key("Sigma"), p.Sigma), checkSemidefinite(key("W"), p.W), checkSemidefinite(key("V"), p.V)); err != nil {
			return err
		}
	}
	return nil
}
