package problemfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.com/mvlqr/opt/internal/words"
)

// The keys of a problem file, and the names that three of them take.
var (
	numericKeys = []string{
		"A", "B", "Q", "R", "N", "Sigma", "x0", "gamma", "alpha", "mu", "radius", "K",
		"dof", "noise_mean", "samples", "x0_covariance", "x0_set", "dt",
		"discount_time", "decay", "G", "W", "C", "V", "pattern",
		"delay", "noise_time", "track", "Qi", "probability",
	}
	listKeys   = []string{"state_names", "input_names", "sensor_names", "outputs", "limits", "plants"}
	choiceKeys = []string{"noise", "time", "feedback"}
	textKeys   = slices.Concat(choiceKeys, []string{"name", "description", "source", "license", "note", "time_unit"})
	allKeys    = slices.Concat(numericKeys, textKeys, listKeys)

	noiseNames    = []string{gaussian, uniform, laplace, studentT, recorded}
	timeNames     = []string{discrete, continuous}
	feedbackNames = []string{stateFeedback, outputFeedback, kalmanFeedback}
)

const (
	gaussian = "gaussian"
	uniform  = "uniform"
	laplace  = "laplace"
	studentT = "student-t"
	recorded = "samples"

	discrete   = "discrete"
	continuous = "continuous"

	stateFeedback  = "state"
	outputFeedback = "output"
	kalmanFeedback = "kalman"
)

// capitalOnly gives the meaning of the keys whose small letters often name other things.
var capitalOnly = []struct{ key, meaning string }{
	{"N", "the cross term"},
	{"G", "the noise's input matrix"},
	{"W", "the noise's covariance or intensity"},
	{"C", "the sensors' matrix"},
	{"V", "the sensor noise's covariance"},
}

// synonyms has, for some keys, the names that other tools and trades use, as [bare] leaves them.
// They only serve a suggestion.
var synonyms = []struct{ key, names string }{
	{"A", "ad ac"},
	{"B", "bd bc bu"},
	{"C", "cd sensors"},
	{"N", "cross crossterm"},
	{"K", "gain k0"},
	{"dt", "ts sampletime samplingtime sampleperiod samplingperiod timestep"},
	{"gamma", "beta discount discountfactor γ β"},
	{"alpha", "alfa riskaversion α"},
	{"mu", "μ"},
	{"Sigma", "covariance cov noisecov noisecovariance sigmaw σ"},
	{"G", "bw"},
	{"W", "qn qw intensity processnoise"},
	{"V", "rn rv sigmav sensornoise measurementnoise"},
	{"dof", "df"},
	{"noise", "noisetype distribution"},
	{"noise_mean", "bias"},
	{"x0", "xo xinit initialstate x0mean"},
	{"x0_covariance", "x0cov sigma0 p0"},
	{"decay", "decayrate"},
	{"pattern", "mask sparsity"},
	{"delay", "delays deadtime inputdelay iodelay latency lag timedelay"},
	{"noise_time", "correlationtime noisetau noisetimeconstant"},
	{"track", "tracking tracked integral integrate integrator integralaction"},
	{"Qi", "qint qintegral integralweight"},
	{"state_names", "states statename statelabels"},
	{"input_names", "inputs inputname inputlabels"},
	{"sensor_names", "outputnames outputname measurementnames"},
	{"outputs", "signals"},
	{"limits", "bounds constraints"},
	{"probability", "prob confidence chance"},
	{"plants", "models corners scenarios variants"},
	{"time_unit", "timeunits unitoftime"},
	{"name", "title"},
	{"note", "comment comments remarks"},
}

// correlations are names, as [bare] leaves them, for the covariance of the plant's noise with the sensors'.
const (
	correlations = "s nn wv vw swv svw nwv qwv rwv sigmawv sigmavw r12 v12 crosscov crosscovariance crosscorrelation correlation noisecorrelation"
	uncorrelated = "correlated noises are not supported, and the filter takes the plant's noise and the sensors' to be uncorrelated"
)

// foreignKeys explains names, as [bare] leaves them, that people bring and that no key stands for.
var foreignKeys = []struct{ names, why string }{
	{"d", `sensors are y = C x + v, so leave D out, and subtract D u from the measurement if it is not 0; ` +
		`C needs V, for a Kalman filter, or a "feedback" of "output" or "state"`},
	{"horizon qf", "there is no finite horizon, as the gain is constant; discount_time sets how far the cost looks ahead"},
	{correlations, uncorrelated + `; leave it out, or if it is the cost's cross term, call it "N"`},
	{"setpoint setpoints reference ref", "set points are given when the controller runs; track says which signals they are for"},
	{"discountrate", "give the factor for each step as gamma, or the time over which the weight falls by e as discount_time"},
	{"umax umin xmax xmin ulimit saturation", `give a signal's largest size in limits, as in "limits": {"u1": 12}`},
	{"nx nu ny", "the sizes are read from the matrices"},
	{"names labels", "name the signals in state_names, input_names and sensor_names"},
	{"units", "give the unit of time in time_unit, and the others in description or in the signals' names"},
	{"noisestd", "give the noise's spread as a covariance, in Sigma"},
	{"x0std", "give the start's spread as a covariance, in x0_covariance"},
	{"budget cvar", "it is a flag of the solve command"},
	{"mean gainsource points controller", "this seems to be a saved result, and not a problem"},
}

// findKey returns the key that a name is, in its usual letter case.
func findKey(name string) (key string, found bool) {
	i := slices.IndexFunc(allKeys, func(known string) bool { return strings.EqualFold(known, name) })
	if i < 0 || name != allKeys[i] && capitalMeaning(allKeys[i]) != "" {
		return "", false
	}
	return allKeys[i], true
}

func capitalMeaning(key string) string {
	for _, c := range capitalOnly {
		if c.key == key {
			return c.meaning
		}
	}
	return ""
}

// lookUpKey is findKey with an error that helps. It suggests no key that has been seen.
func lookUpKey(name string, seen map[string]bool) (string, error) {
	if key, found := findKey(name); found {
		return key, nil
	}
	if capital := strings.ToUpper(name); capitalMeaning(capital) != "" {
		return "", fmt.Errorf("unknown key %q: %s is %q, as a capital only", name, capitalMeaning(capital), capital)
	}
	if why := whyForeign(name); why != "" {
		return "", fmt.Errorf("unknown key %q: %s", name, why)
	}
	if key := likelyKey(name); key != "" && !seen[key] {
		return "", fmt.Errorf("unknown key %q: did you mean %q?", name, key)
	}
	return "", fmt.Errorf("unknown key %q: remove it, or find its name among the keys in docs/files.md", name)
}

func whyForeign(name string) string {
	for _, foreign := range foreignKeys {
		if slices.Contains(strings.Fields(foreign.names), bare(name)) {
			return foreign.why
		}
	}
	return ""
}

// likelyKey returns the key that an unknown name probably stands for, or "". A key's
// length sets how many slips it can bear: any letter is one slip from "A".
func likelyKey(name string) string {
	name = bare(name)
	for _, s := range synonyms {
		if slices.Contains(strings.Fields(s.names), name) {
			return s.key
		}
	}
	for _, key := range allKeys {
		slips := min(len(key)/4, 2)
		if words.Distance(bare(key), name) <= slips && whyForeign(name) == "" {
			return key
		}
	}
	return ""
}

// bare returns a name in lower case, and without what separates its words.
func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("_- ", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// lookUpName returns the one of names that is meant, whatever the letter case,
// and with a space or an underscore for a hyphen.
func lookUpName(what, name string, names []string) (string, error) {
	plain := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(name)))
	if !slices.Contains(names, plain) {
		return "", fmt.Errorf("unknown %s %q: choose %s", what, excerpt([]byte(name)), words.List(names, "or"))
	}
	return plain, nil
}
