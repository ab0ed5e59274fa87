package program_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

// formula is a runner without the process. It gives NaN for a crash.
type formula func(x float64, id int, name string, call program.Call) float64

func study(task *program.Task, seed uint64, cost formula) tuner.Study {
	byKey := map[string]scenario.Instance{}
	for _, in := range task.Instances {
		byKey[in.Key] = in
	}
	execute := func(_ context.Context, call program.Call) (program.Result, error) {
		in := byKey[call.Instance]
		value := cost(call.Params.Number("x"), fixture.Must(strconv.Atoi(in.ID)), in.Name, call)
		if math.IsNaN(value) {
			return program.Result{Rejected: true, Failure: "exit status 1"}, nil
		}
		return program.Result{Cost: value, Seconds: value}, nil
	}
	return tuner.Study{Settings: tuner.Settings{Seed: seed}, Target: program.Source{Task: task, Execute: execute}}
}

func xAt(p *policy.Policy, size float64) any {
	return fixture.Must(p.Classify(map[string]float64{"size": size})).Params["x"]
}

// The formulas are those of the runners in ../shared/cases/scenarios.
func TestChoosing(t *testing.T) {
	for name, c := range map[string]struct {
		features string
		cost     formula
		isRight  func(*policy.Policy) bool
	}{
		"two-classes": {"features.csv", func(x float64, size int, _ string, _ program.Call) float64 {
			off := x - map[bool]float64{true: 2, false: 8}[size > 12]
			return 100 + 10*off*off
		}, func(p *policy.Policy) bool {
			return xAt(p, 1) == 8.0 && xAt(p, 12) == 8.0 && xAt(p, 13) == 2.0 && xAt(p, 24) == 2.0 && len(p.Classes) == 2
		}},
		"best-seen-not-returned": {"", func(_ float64, id int, _ string, call program.Call) float64 {
			x := fixture.Must(strconv.Atoi(call.Params.Text("x")))
			return float64(100 + (x*x*37+id*x*53+id*id*11)%41)
		}, func(p *policy.Policy) bool { return xAt(p, 0) == "1" }},
		"deterministic-few": {"", func(x float64, _ int, _ string, _ program.Call) float64 {
			return 100 + (x-20)*(x-20)
		}, func(p *policy.Policy) bool { return xAt(p, 0) == 20.0 && len(p.Provenance.Unproved) == 1 }},
		"crash-region": {"", func(x float64, id int, _ string, _ program.Call) float64 {
			if x < 40 && id == 7 {
				return math.NaN()
			}
			return 100 + x
		}, func(p *policy.Policy) bool {
			x := xAt(p, 0).(float64)
			return x >= 40 && x <= 44 && p.Provenance.Failures > 0
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := fixture.Shared(t, "../cases/scenarios/"+name)
			if c.features != "" {
				c.features = filepath.Join(folder, c.features)
			}
			task := fixture.Must(program.Load(scenario.Source{File: filepath.Join(folder, "scenario.txt"), Features: c.features}))
			for seed := range uint64(*choosingSeeds) {
				if p := fixture.Must(study(task, seed+1, c.cost).Run(t.Context())); !c.isRight(p) {
					t.Errorf("seed %d: got %v", seed+1, p.ProgramRows())
				}
			}
		})
	}
}

var (
	choosingSeeds = flag.Int("seeds", 20, "seeds of each case of TestChoosing")
	studies       = flag.Int("studies", 0, "simulated studies for each number of instances; 0 checks one number briefly")
)

// numbered is a scenario with the default x = 0.5 and instances that are numbers, each with its size.
func numbered(t testing.TB, first, count int, keys string) *program.Task {
	list, features := "", "instance,size\n"
	for i := range count {
		list += fmt.Sprintln(first + i)
		features += fmt.Sprintf("%d,%d\n", first+i, i%2)
	}
	folder := t.TempDir()
	for name, content := range map[string]string{
		"scenario.txt":   "trainInstancesFile = 'list'\nconfigurationsFile = 'default'\n" + keys,
		"parameters.txt": "x '' r (0, 1)\ny '' r (0, 1)", "default": "x y\n0.5 0.5", "list": list, "features": features,
	} {
		fixture.OK(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
	}
	return fixture.Must(program.Load(scenario.Source{File: filepath.Join(folder, "scenario.txt"), Features: filepath.Join(folder, "features")}))
}

// noisy has a noise of 3 % for each run, and slopes of 3 % that are each instance's own and do not
// carry over. On top of those, the best x gains some percent on every instance.
func noisy(gain float64) formula {
	return func(x float64, _ int, name string, call program.Call) float64 {
		own := rand.New(rand.NewPCG(history.Derive(0, name), 0))
		noise := rand.New(rand.NewPCG(history.Derive(0, call.Params, call.Seed), 0)).NormFloat64()
		slopes := own.NormFloat64()*(2*x-1) + own.NormFloat64()*(2*call.Params.Number("y")-1)
		return 100 + 3*noise + 3*slopes - gain*(2*x-1)
	}
}

// rates returns the percentages of first tunings that call their gain significant, and of
// re-tunings that replace a policy with the default in it.
func rates(t *testing.T, instances, count int, cost formula) (significant, replaced float64) {
	level := func(float64, int, string, program.Call) float64 { return 1 }
	previous := fixture.Must(study(numbered(t, 0, instances, "maxExperiments = 40"), 1, level).Run(t.Context()))
	for seed := range count {
		s := study(numbered(t, 1000*seed, instances, "maxExperiments = 300"), uint64(seed), cost)
		if first := fixture.Must(s.Run(t.Context())); !isDefault(first) && first.Provenance.Unproved == nil {
			significant += 100 / float64(count)
		}
		s.Previous = previous
		if !isDefault(fixture.Must(s.Run(t.Context()))) {
			replaced += 100 / float64(count)
		}
	}
	return significant, replaced
}

func isDefault(p *policy.Policy) bool {
	return len(p.Classes) == 1 && p.Classes[0].Name == policy.DefaultClass
}

func TestAGainIsSeldomClaimedWhereThereIsNone(t *testing.T) {
	sizes, count := []int{50}, 30
	if *studies > 0 {
		sizes, count = []int{10, 50, 200}, *studies
	}
	for _, instances := range sizes {
		for _, gain := range []float64{0, 10} {
			t.Run(fmt.Sprint(instances, " instances, gain ", gain), func(t *testing.T) {
				t.Parallel()
				significant, replaced := rates(t, instances, count, noisy(gain))
				t.Logf("significant in %.1f %%, replaced in %.1f %%", significant, replaced)
				if gain == 0 && max(significant, replaced) > 10.01 {
					t.Error("that is too often")
				}
				if gain > 0 && instances >= 50 && min(significant, replaced) < 80 {
					t.Error("that is too seldom")
				}
			})
		}
	}
}

func TestWhatCannotBeTestedIsSaidBeforeTheRunsAndKeepsAPreviousPolicy(t *testing.T) {
	said := ""
	s := study(numbered(t, 0, 3, "maxExperiments = 100"), 1, func(x float64, _ int, _ string, _ program.Call) float64 {
		if !strings.Contains(said, "cannot test a gain") {
			t.Errorf("before a run, it said only %q", said)
		}
		return 1 + x
	})
	s.Warn = func(message string) { said += message }
	first := fixture.Must(s.Run(t.Context()))
	if xAt(first, 0).(float64) > 0.2 || len(first.Provenance.Unproved) != 1 {
		t.Errorf("got %v", first.ProgramRows())
	}
	first.Classes[0].Params["x"] = 0.9
	s.Previous = first
	if second := fixture.Must(s.Run(t.Context())); xAt(second, 0) != 0.9 || !strings.Contains(said, "keep the policy") {
		t.Errorf("a re-tuning said %q, and gave %v", said, second.ProgramRows())
	}
}
