package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/version"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
)

// open returns the tuning that a request resumes, or creates one.
func (r Runner) open(ctx context.Context, request Request) (store.Run, error) {
	wanted := store.Run{Name: request.Name, Cause: request.Cause, Settings: request.Settings, MaxTrials: request.Trials, MaxTime: request.Time, MadeBy: version.String()}
	if request.Start != nil {
		file, err := request.Start.Encode()
		if err != nil {
			return wanted, err
		}
		wanted.Start = string(file)
	}
	latest, err := r.Store.Run(ctx, request.Name, 0)
	if err == nil {
		if resumes, err := r.resumes(ctx, latest, wanted, request); resumes || err != nil {
			return latest, err
		}
	} else if !errors.Is(err, store.ErrNotFound) {
		return wanted, err
	}
	if request.Start == nil {
		current, err := r.Store.Version(ctx, request.Name, 0)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return wanted, err
		}
		wanted.Start = current.File
	}
	if err := r.checkTestIsUnseen(ctx, request); err != nil {
		return wanted, err
	}
	err = request.Subject.create(ctx, r.Store, &wanted)
	return wanted, err
}

// resumes fails if the request neither fits the latest tuning nor asks for a new one.
func (r Runner) resumes(ctx context.Context, latest, wanted store.Run, request Request) (bool, error) {
	differences := settingsChanged(latest, wanted)
	if request.Start != nil && latest.Start != wanted.Start && !isEarlierShipped(latest.Start, request.Start) {
		differences = append(differences, "the starting policy is another")
	}
	change, err := request.Subject.change(ctx, r.Store, latest)
	if err != nil {
		return false, err
	} else if change != "" {
		differences = append(differences, change)
	}
	if differences != nil && !request.Retune {
		return false, fmt.Errorf("study %q cannot be resumed, because its trials would not be comparable:\n  %s\n"+
			"Repeat the earlier settings, choose another --study, or add --retune for a new run that starts from its policy",
			request.Name, strings.Join(differences, "\n  "))
	}
	return differences == nil && (!request.Retune || latest.State == store.Unfinished), nil
}

func settingsChanged(stored, wanted store.Run) (found []string) {
	compare := func(what string, was, now any) {
		if inWords(was) != inWords(now) {
			found = append(found, fmt.Sprintf("%s: was %s, now %s", what, inWords(was), inWords(now)))
		}
	}
	was, now := stored.Settings, wanted.Settings
	compare("space", was.Space, now.Space)
	compare("budgets", was.Budgets, now.Budgets)
	compare("seed", was.Seed, now.Seed)
	compare("width", was.Width, now.Width)
	compare("most classes", was.MaxClasses, now.MaxClasses)
	compare("proposer", cmp.Or(was.Proposer, search.Auto), cmp.Or(now.Proposer, search.Auto))
	compare("start from nothing", was.FromNothing, now.FromNothing)
	compare("restrictions", policy.Restrictions(was.Set, was.Ranges), policy.Restrictions(now.Set, now.Ranges))
	if !reflect.DeepEqual(was.Test, now.Test) {
		found = append(found, "the test instances are others")
	}
	return found
}

// inWords writes a setting as people do.
func inWords(value any) string {
	switch value := value.(type) {
	case bool:
		return map[bool]string{true: "yes", false: "no"}[value]
	case []int:
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(value), "[]"), " ", ",")
	case []string:
		return cmp.Or(strings.Join(value, " "), "none")
	}
	return fmt.Sprint(value)
}

// checkTestIsUnseen warns if an earlier tuning, whose policy the new one starts from, has
// learned from what are now test instances.
func (r Runner) checkTestIsUnseen(ctx context.Context, request Request) error {
	tunings, err := r.Store.Runs(ctx, request.Name)
	seen := map[string]bool{}
	for _, earlier := range tunings {
		members, err := r.Store.Members(ctx, earlier.Name, earlier.Run)
		if err != nil {
			return err
		}
		for _, m := range members {
			if sampler.RoleOf(m.Hash, request.Settings.Test) == search.Test && sampler.RoleOf(m.Hash, earlier.Settings.Test) != search.Test {
				seen[m.Hash] = true
			}
		}
	}
	if len(seen) > 0 {
		request.Warn(fmt.Sprintf("an earlier run of this study has tuned on %d instances that now count as test instances, so the held-out score may flatter; choose another --study for a clean one", len(seen)))
	}
	return err
}

// isEarlierShipped tells whether a file is what another release shipped in place of a policy.
func isEarlierShipped(file string, now *policy.Policy) bool {
	was, errWas := policy.Parse("", []byte(file))
	shipped, errNow := policy.Shipped(now.Name)
	return errWas == nil && errNow == nil && was.Name == now.Name && reflect.DeepEqual(shipped, now)
}
