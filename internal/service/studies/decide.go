package studies

import (
	"context"
	"errors"
	"fmt"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// decide settles whether a run's policy replaces the current one. It must prove
// better on the held-out instances of all the study's runs, old and new.
func (r Runner) decide(ctx context.Context, run store.Run, settings tuner.Settings, learned *policy.Policy) (store.Version, error) {
	file, err := learned.Encode()
	if err != nil {
		return store.Version{}, err
	}
	version := store.Version{File: string(file), Accepted: true}
	current, err := r.Store.Version(ctx, run.Name, 0)
	if errors.Is(err, store.ErrNotFound) {
		version.Decision = "accepted as the first policy"
		return version, nil
	} else if err != nil {
		return version, err
	}
	holder, err := current.Policy()
	switch {
	case err != nil:
		return version, err
	case run.Run == 1 && current.Run == 1:
		version.Decision = "accepted as the same run's result under new limits"
		return version, nil
	case holder.Space != learned.Space:
		version.Decision = fmt.Sprintf("accepted because the space changed from %s to %s", holder.Space, learned.Space)
		return version, nil
	}

	instances, err := r.Store.Instances(ctx, run.Name, 0)
	if err != nil {
		return version, err
	}
	verdict, err := tuner.Challenge(ctx, r.Evaluator(instances), instances, settings, holder, learned)
	version.Accepted, version.Evidence, version.Decision = verdict.Better, &verdict, explain(verdict, current.Version)
	return version, err
}

func explain(verdict tuner.Verdict, holder int) string {
	if verdict.Gain == nil {
		return fmt.Sprintf("rejected: %d held-out instances are too few to compare it with version %d", verdict.Instances, holder)
	}
	outcome := "rejected: not clearly better than"
	if verdict.Better {
		outcome = "accepted: better than"
	} else if verdict.Gain.High < 0 {
		outcome = "rejected: worse than"
	}
	return fmt.Sprintf("%s version %d on %d held-out instances (gain %.3f points, 95%% interval %.3f to %.3f)",
		outcome, holder, verdict.Instances, verdict.Gain.Mean, verdict.Gain.Low, verdict.Gain.High)
}
