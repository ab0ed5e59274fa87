package cluster

import (
	"context"
	"errors"

	"github.com/riverqueue/river"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
)

// Each scenario has a queue of its own, so that only its workers take its runs.
func programQueue(fingerprint string) string { return "program-" + fingerprint }

// Allow lets this node make a scenario's runs. It makes those of no other.
func (n *Node) Allow(s *scenario.Scenario) error {
	execute, err := program.Local(s, n.Cores)
	if err != nil {
		return err
	}
	if _, known := n.programs.Swap(s.Fingerprint(), execute); known {
		return nil
	}
	return n.client.Queues().Add(programQueue(s.Fingerprint()), river.QueueConfig{MaxWorkers: n.Cores})
}

func (n *Node) execute(ctx context.Context, call program.Call) (program.Result, error) {
	execute, allowed := n.programs.Load(call.Scenario)
	if !allowed {
		return program.Result{}, errors.New("it was not started with that scenario")
	}
	return execute.(program.Executor)(ctx, call)
}

// Executor hands a scenario's runs to the workers that allow it. If this node has
// cores, it becomes one of them.
func (n *Node) Executor(s *scenario.Scenario) (execute program.Executor, err error) {
	if n.Cores > 0 {
		err = n.Allow(s)
	}
	return func(ctx context.Context, call program.Call) (program.Result, error) {
		key, err := n.keyOf([]any{call.Tuning, call.Scenario, call.Params, call.Instance, call.Seed, call.Bound})
		if err != nil {
			return program.Result{}, err
		}
		// A worker may have finished the run after the last coordinator died.
		var done result
		if n.pool.QueryRow(ctx, "SELECT result::json FROM evaluations WHERE key = $1", key).Scan(&done) == nil {
			if done.Error == "" && done.Run.Failure == "" {
				return done.Run, nil
			}
			_, _ = n.pool.Exec(ctx, "DELETE FROM evaluations WHERE key = $1", key) // otherwise the old failure counts again
		}
		results, err := n.await(ctx, []job{{Key: key, Call: &call}})
		if err != nil {
			return program.Result{}, err
		}
		return results[0].Run, nil
	}, err
}
