package studies

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// decide settles whether a run's policy replaces the current one. The tuner has
// already changed it only where validation instances show a gain, so it does if
// anything has changed.
func (r Runner) decide(ctx context.Context, run store.Run, learned *policy.Policy, verdict tuner.Verdict) (store.Version, error) {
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
	case current.Run == run.Run:
		version.Decision = "accepted as the same run's result under new limits"
	case holder.Space != learned.Space:
		version.Decision = fmt.Sprintf("accepted because the space changed from %s to %s", holder.Space, learned.Space)
	case samePlans(holder, learned):
		version.Accepted, version.Evidence = false, &tuner.Verdict{Instances: learned.Provenance.Validation}
		version.Decision = fmt.Sprintf("rejected: no class beat version %d on the validation instances", current.Version)
	case verdict.Better:
		version.Evidence = &verdict
		version.Decision = fmt.Sprintf("accepted in place of version %d: its new classes gain %.3f %s on their %d validation instances (95%% interval %.3f to %.3f)",
			current.Version, verdict.Gain.Mean, learned.GainUnit(), verdict.Instances, verdict.Gain.Low, verdict.Gain.High)
	default:
		version.Decision = fmt.Sprintf("accepted in place of version %d, which was built on other defaults or settings", current.Version)
	}
	return version, err
}

func samePlans(a, b *policy.Policy) bool {
	for _, ours := range a.Regions() {
		for _, theirs := range b.Regions() {
			if _, overlaps := ours.Intersect(theirs); overlaps && (!reflect.DeepEqual(ours.Class.Plan, theirs.Class.Plan) || !slices.Equal(ours.Class.Args, theirs.Class.Args)) {
				return false
			}
		}
	}
	return true
}

// previous returns the policy that was current before a run's own, if any.
func (r Runner) previous(ctx context.Context, run store.Run) (*policy.Policy, error) {
	versions, err := r.Store.Versions(ctx, run.Name)
	for _, v := range slices.Backward(versions) {
		if v.Accepted && v.Run < run.Run {
			if v, err = r.Store.Version(ctx, run.Name, v.Version); err != nil {
				return nil, err
			}
			return v.Policy()
		}
	}
	return nil, err
}
