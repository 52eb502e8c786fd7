package compute

import (
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/internal/words"
)

// faults lists the settings of a sweep that fell short, as in "alpha 0.2", each with its reason.
type faults []struct{ setting, why string }

// add does nothing if why is empty.
func (f *faults) add(setting, why string) {
	if why != "" {
		*f = append(*f, faults{{setting, why}}...)
	}
}

// note adds one note for each reason.
func (f faults) note(j *job.Job) {
	settings := map[string][]string{}
	for _, fault := range f {
		settings[fault.why] = append(settings[fault.why], fault.setting)
	}
	for _, fault := range f { // Notes drops the repeats
		j.Notes.Add("For %s: %s.", words.List(settings[fault.why], "and"), fault.why)
	}
}
