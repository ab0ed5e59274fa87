package studies

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// open returns the run that a request resumes, or creates one.
func (r Runner) open(ctx context.Context, request Request) (store.Run, error) {
	wanted := store.Run{Name: request.Name, Cause: request.Cause, Settings: request.Settings, MaxTrials: request.Trials, MaxTime: request.Time}
	if request.Task != nil {
		wanted.Data, wanted.Listed = request.Task.Data(), len(request.Task.Instances)
	}
	if request.Start != nil {
		file, err := request.Start.Encode()
		if err != nil {
			return wanted, err
		}
		wanted.Start = string(file)
	}
	latest, err := r.Store.Run(ctx, request.Name, 0)
	switch {
	case errors.Is(err, store.ErrNotFound):
	case err != nil:
		return wanted, err
	default:
		differences, err := r.differences(ctx, latest, wanted, request)
		switch {
		case err != nil:
			return wanted, err
		case differences == nil && (!request.Retune || latest.State == store.Unfinished):
			return latest, nil
		case !request.Retune:
			return wanted, fmt.Errorf("study %q cannot be resumed, because its trials would not be comparable:\n  %s\n"+
				"Repeat the earlier settings, choose another --study, or add --retune for a new run that starts from its policy",
				request.Name, strings.Join(differences, "\n  "))
		}
	}
	if request.Start == nil {
		current, err := r.Store.Version(ctx, request.Name, 0)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return wanted, err
		}
		wanted.Start = current.File
	}
	if err := tuner.CheckInstances(request.Instances); err != nil && request.Task == nil {
		return wanted, err
	}
	err = r.Store.CreateRun(ctx, &wanted, request.Instances)
	return wanted, err
}

func (r Runner) differences(ctx context.Context, stored, wanted store.Run, request Request) ([]string, error) {
	var found []string
	compare := func(what string, was, now any) {
		if fmt.Sprint(was) != fmt.Sprint(now) {
			found = append(found, fmt.Sprintf("%s: was %v, now %v", what, was, now))
		}
	}
	compare("space", stored.Settings.Space, wanted.Settings.Space)
	compare("budgets", stored.Settings.Budgets, wanted.Settings.Budgets)
	compare("seed", stored.Settings.Seed, wanted.Settings.Seed)
	compare("width", stored.Settings.Width, wanted.Settings.Width)
	compare("most classes", stored.Settings.MaxClasses, wanted.Settings.MaxClasses)
	compare("start from nothing", stored.Settings.FromNothing, wanted.Settings.FromNothing)
	compare("fixed parameters", stored.Settings.Set, wanted.Settings.Set)
	compare("bounded parameters", stored.Settings.Ranges, wanted.Settings.Ranges)
	if request.Start != nil && stored.Start != wanted.Start && !isEarlierShipped(stored.Start, request.Start) {
		found = append(found, "the starting policy is another")
	}
	if request.Task != nil && request.Task.HasData(stored.Data) || stored.Data == tuner.Fingerprint(request.Instances) {
		return found, nil
	} else if request.Task != nil {
		return append(found, "the scenario's parameters, instances or features are others"), nil
	}
	members, err := r.Store.Members(ctx, stored.Name, stored.Run)
	if err != nil {
		return nil, err
	}
	added, kept := map[string]bool{}, 0
	for _, in := range request.Instances {
		added[in.Hash()] = true
	}
	for _, member := range members {
		if added[member.Hash] {
			kept++
		}
	}
	return append(found, fmt.Sprintf("instances: %d are new, and %d of the earlier %d are gone", len(added)-kept, len(members)-kept, len(members))), nil
}

// isEarlierShipped tells whether a file is what another release shipped in place of a policy.
func isEarlierShipped(file string, now *policy.Policy) bool {
	was, errWas := policy.Parse("", []byte(file))
	shipped, errNow := policy.Shipped(now.Name)
	return errWas == nil && errNow == nil && was.Name == now.Name && reflect.DeepEqual(shipped, now)
}
