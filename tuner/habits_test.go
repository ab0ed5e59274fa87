package tuner_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

func TestATimeLimitAloneIsUsedAndKept(t *testing.T) {
	t.Parallel()
	// The default may be far slower than what the search settles on.
	for _, c := range []struct{ usual, untuned time.Duration }{{2 * time.Second, 2 * time.Second}, {12 * time.Second, 12 * time.Second}, {time.Second, 15 * time.Second}} {
		synctest.Test(t, func(t *testing.T) {
			f := valley(0)
			f.Cost = func(_ context.Context, call tuner.Call) (float64, error) {
				if call.Params["x"] == f.Default["x"] {
					time.Sleep(c.untuned - c.usual)
				}
				time.Sleep(c.usual)
				return noisyCost(call), nil
			}
			study := fixture.Must(f.Study(tuner.Settings{Seed: 1}))
			study.Time = 10 * time.Minute
			began := time.Now()
			learned := fixture.Must(study.Run(t.Context()))
			if took := time.Since(began); took < 8*time.Minute || took > 11*time.Minute+30*time.Second || learned.Provenance.HeldOut == nil {
				t.Errorf("%v: it took %v, and scored %v", c, took, learned.Provenance.HeldOut)
			}
		})
	}
}

func TestMaximisingMirrorsMinimising(t *testing.T) {
	t.Parallel()
	f := valley(150)
	f.Maximize = true
	f.Cost = func(_ context.Context, call tuner.Call) (float64, error) {
		call.Figures["x"] = call.Params["x"].(float64)
		return -noisyCost(call), nil
	}
	up, down := tune(t, f, 1), tune(t, valley(150), 1)
	own, mirrored := up.Provenance.HeldOut[1], down.Provenance.HeldOut[1]
	if fmt.Sprint(up.Classes) != fmt.Sprint(down.Classes) || own.Deviation.Mean != -mirrored.Deviation.Mean || own.Wins != mirrored.Wins {
		t.Errorf("got %v with %+v, and %v with %+v", up.Classes, own, down.Classes, mirrored)
	}
	if !own.IsClearGain() || own.Change.Mean <= 0 || up.Provenance.Decisions[0].Cost >= 0 || up.Provenance.Figures["default"]["x"] != 0.1 {
		t.Errorf("got %+v", up.Provenance)
	}
}

func TestEveryRunKeepsToTheDescribedSpace(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	f := tuner.Function{
		Parameters: []tuner.Parameter{
			{Name: "rate", Low: 0.1, High: 0.95, Step: 0.1}, {Name: "size", Low: 5, High: 100, Integer: true, Step: 5},
			{Name: "level", Choices: []string{"2", "4", "16"}, Ordered: true}, {Name: "fixed", High: 9, Integer: true},
			{Name: "extra", High: 1, If: "size > 50 && level >= 4"},
		},
		Starts: []map[string]any{{"rate": 0.2, "size": 15}, {"rate": 0.9, "size": 20}}, Runs: 120,
		Forbidden: func(params map[string]any) (bool, error) { return params["rate"] == 0.3, nil },
		Cost: func(_ context.Context, call tuner.Call) (float64, error) {
			rate, size := call.Params["rate"].(float64), call.Params["size"].(float64)
			isOnGrid := len(fmt.Sprint(rate)) == 3 && math.Mod(size, 5) == 0 && size <= 80
			needsExtra := size > 50 && call.Params["level"] != "2"
			if !isOnGrid || rate == 0.3 || needsExtra != (call.Params["extra"] != nil) || call.Params["fixed"] != 7.0 {
				t.Errorf("it was called with %v", call.Params)
			}
			seen[fmt.Sprint(rate, size)] = true
			return 1 + math.Abs(rate-0.32) + math.Abs(size-60)/100, nil
		},
	}
	settings := tuner.Settings{Seed: 1, Set: map[string]string{"fixed": "7"}, Ranges: map[string]policy.Range{"size": {Min: 7, Max: 82}}}
	learned := fixture.Must(fixture.Must(f.Study(settings)).Run(t.Context()))
	if got := learned.Classes[0].Params; got["rate"] != 0.4 || got["size"] != 60.0 || !seen["0.2 15"] || !seen["0.9 20"] || learned.Provenance.Default != nil {
		t.Errorf("got %v after %v", got, seen)
	}
}

func TestTheAblationPutsTheMostUsefulChangeFirst(t *testing.T) {
	f := valley(100)
	f.Parameters = []tuner.Parameter{
		{Name: "idle", High: 1}, {Name: "small", High: 1}, {Name: "mode", Choices: []string{"a", "b"}},
		{Name: "child", High: 1, When: map[string][]string{"mode": {"b"}}},
	}
	f.Default = map[string]any{"idle": 0, "small": 0, "mode": "a"}
	f.Cost = func(_ context.Context, call tuner.Call) (float64, error) {
		child, _ := call.Params["child"].(float64)
		return 100 - 80*child - 10*call.Params["small"].(float64), nil
	}
	winner := map[string]any{"idle": 1.0, "small": 1.0, "mode": "b", "child": 1.0}
	tuned := &policy.Policy{Space: policy.ProgramSpace, Tree: &policy.Node{Class: "c"}, Classes: []policy.Class{{Name: "c", Params: winner}}}
	study := fixture.Must(f.Study(tuner.Settings{}))
	for steps, want := range map[int]string{10: "mode a b 20 80; small 0 1 10 10; idle 0 1 10 0; ", 2: "mode a b 20 80; idle, small <nil> <nil> 10 10; "} {
		got := ""
		for _, step := range fixture.Must(study.Ablation(t.Context(), tuned, 1, steps)) {
			got += fmt.Sprintf("%s %v %v %g %g; ", step.Parameter, step.From, step.To, *step.Cost, step.Gain.Mean)
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	candidates := []tuner.Candidate{{Name: "default"}, {Name: "small", Params: map[string]any{"small": 1}}, {Name: "tuned", Policy: tuned}}
	got := ""
	var last tuner.Progress
	study.Progress = func(now tuner.Progress) { last = now }
	for _, c := range fixture.Must(study.Compare(t.Context(), 3, candidates...)) {
		got += fmt.Sprintf("%s %g %d %s; ", c.Name, *c.Cost, c.Seeds, c.Verdict)
	}
	if want := "default 100 3 ; small 90 3 better; tuned 10 3 better; "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if last.Done != 1 {
		t.Errorf("the comparison has ended at %+v", last)
	}
}
