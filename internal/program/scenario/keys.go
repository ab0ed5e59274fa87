package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/text"
)

var (
	used = strings.Fields(`execDir parameterFile forbiddenFile configurationsFile trainInstancesDir trainInstancesFile testInstancesDir
		testInstancesFile targetRunner targetRunnerLauncher targetRunnerLauncherArgs targetCmdline targetRunnerRetries targetRunnerTimeout
		deterministic maxExperiments maxTime parallel digits seed`)
	// steering keys only guide irace's own algorithm, or its output.
	steering = strings.Fields(`logFile sampleInstances testNbElites testIterationElites testType firstTest eachTest blockSize budgetEstimation
		minMeasurableTime loadBalancing quiet debugLevel softRestart softRestartThreshold elitist elitistNewInstances elitistLimit cappingType
		cappingAfterFirstTest boundType boundDigits boundPar boundAsTimeout postselection nbIterations nbExperimentsPerIteration minNbSurvival
		nbConfigurations mu confidence scenarioFile`)
	// unsupported keys would change the meaning, unless they are switched off.
	unsupported = map[string]string{
		"targetEvaluator": "a separate evaluator is", "capping": "capping is", "boundMax": "a bound for capping is", "aclib": "the AClib interface is",
		"repairConfiguration": "R code is", "targetRunnerParallel": "R code is", "targetRunnerData": "R code is", "instances": "R code is",
		"recoveryFile": "irace's own log is", "minExperiments": "a least number of runs is",
		"mpi": "MPI, for which there is rcptune worker, is", "batchmode": "batch mode, for which there is rcptune worker, is",
	}
)

// keys are the assignments of a scenario file.
type keys struct {
	file, folder string
	values       map[string]any
	lines        map[string]int
	faults       []error
}

var assignment = regexp.MustCompile(`^([\pL.][\pL\d._]*)\s*(?:=|<-)\s*(.*?);?$`)

func readKeys(path string) (*keys, error) {
	k := &keys{file: path, values: map[string]any{}, lines: map[string]int{}}
	folder, errFolder := filepath.Abs(filepath.Dir(path))
	k.folder = folder
	err := eachLine(path, func(number int, line string) error {
		match := assignment.FindStringSubmatch(line)
		if match == nil {
			return fmt.Errorf("only assignments such as maxExperiments = 1000 are supported, and no other R code: %s", line)
		}
		e, err := rexpr.Parse(match[2])
		if err != nil {
			return fmt.Errorf("%s: %w", match[1], err)
		}
		for _, name := range e.Variables() {
			if _, known := k.values[name]; !known {
				return fmt.Errorf("%s: %s is not defined; text needs quotes", match[1], name)
			}
		}
		key := match[1]
		k.values[key], k.lines[key] = e.Eval(k.values), number
		if isOn := k.text(key) != "" && rexpr.Number(k.values[key]) != 0; unsupported[key] != "" && isOn {
			k.fault(key, "%s not supported", unsupported[key])
		} else if unsupported[key] == "" && key[0] != '.' && !slices.Contains(used, key) && !slices.Contains(steering, key) {
			k.fault(key, "irace has no such key")
		}
		return nil
	})
	return k, errors.Join(err, errFolder)
}

var code = regexp.MustCompile(`^(?:[^#"']|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|["'])*`)

// eachLine visits the lines of a file that hold more than a comment, and locates their faults.
func eachLine(path string, visit func(number int, line string) error) error {
	source, err := text.ReadFile(path)
	for i, line := range strings.Split(source, "\n") {
		if line = strings.TrimSpace(code.FindString(line)); err == nil && line != "" {
			if err := visit(i+1, line); err != nil {
				return fmt.Errorf("%s:%d: %w", path, i+1, err)
			}
		}
	}
	return err
}

func (k *keys) fault(key, format string, args ...any) {
	k.faults = append(k.faults, fmt.Errorf("%s:%d: %s: %s", k.file, max(k.lines[key], 1), key, fmt.Sprintf(format, args...)))
}

func (k *keys) text(key string) string { return rexpr.Text(k.values[key]) }

func (k *keys) number(key string) float64 {
	number := rexpr.Number(k.values[key])
	if k.text(key) == "" {
		return 0
	} else if !(number >= 0 && number <= math.MaxUint32) {
		k.fault(key, "%q is not a number from 0 to %d", k.text(key), uint32(math.MaxUint32))
		return 0
	}
	return number
}

func (k *keys) seconds(key string) time.Duration {
	return time.Duration(k.number(key) * float64(time.Second))
}

// path is relative to the scenario. It is empty if the key and the fallback are.
func (k *keys) path(key, fallback string) string {
	path := cmp.Or(k.text(key), fallback)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(k.folder, path)
}

func (k *keys) notes() []string {
	ignored := slices.DeleteFunc(slices.Sorted(maps.Keys(k.values)), func(key string) bool { return !slices.Contains(steering, key) })
	if len(ignored) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: these keys only steer irace itself, and are not used: %s", k.file, strings.Join(ignored, ", "))}
}
