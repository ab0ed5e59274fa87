package report

import (
	"strings"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/tuner"
)

// TrialParameters lists those that any of some trials has.
func TrialParameters(trials []tuner.Trial) []string {
	var configurations []map[string]any
	for _, trial := range trials {
		configurations = append(configurations, trial.Params)
	}
	return parameterNames(configurations)
}

// TrialNumbers returns the cells of some trials' values and differences, which are nil where there are none.
func TrialNumbers(trials []tuner.Trial) (values, differences []any) {
	for _, trial := range trials {
		var value, difference any
		if trial.HasValue() {
			value, difference = trial.Value, trial.Difference
		}
		values = append(values, value)
		differences = append(differences, difference)
	}
	return table.Readable(values...), table.Readable(differences...)
}

// FailureInBrief returns the line that names a failure: a traceback's last, and otherwise the first.
func FailureInBrief(trial tuner.Trial) string {
	lines := strings.Split(trial.Failure, "\n")
	if strings.Contains(trial.Failure, "Traceback (most recent call last)") {
		return strings.TrimSpace(lines[len(lines)-1])
	}
	return lines[0]
}
