package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/tuner"
)

// job is a slice of a batch. Its key is a hash of its content, so the same work
// has the same key whoever asks for it, and however often it runs.
type job struct {
	Key   string      `json:"key" river:"unique"`
	Batch tuner.Batch `json:"batch,omitzero"`
	// Call, if set, is a run of a user's program instead.
	Call *program.Call `json:"call,omitempty"`
}

func (job) Kind() string { return "evaluate" }

// jobLength is long against the queue's cost for a job, and short against a trial.
const jobLength = 150 * time.Millisecond

type evaluator struct {
	node  *Node
	sizes map[string]int // by hash
}

// Evaluator returns an evaluator for instances that are in the database.
func (n *Node) Evaluator(instances []*instance.Instance) tuner.Evaluator {
	e := evaluator{n, map[string]int{}}
	for _, in := range instances {
		e.sizes[in.Hash()] = len(in.Activities)
	}
	return e
}

func (e evaluator) split(batch tuner.Batch) ([]job, error) {
	var jobs []job
	for runs := batch.Runs; len(runs) > 0; {
		j, count := job{Batch: batch}, 0
		for expected := time.Duration(0); count < len(runs) && expected < jobLength; count++ {
			expected += e.node.costs.of(e.sizes[runs[count].Instance], batch.Budget)
		}
		j.Batch.Runs, runs = runs[:count], runs[count:]
		var err error
		if j.Key, err = e.node.keyOf(j.Batch); err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
	}
	return jobs, nil
}

func (n *Node) keyOf(work any) (string, error) {
	content, err := json.Marshal([]any{n.protocol, work})
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:16]), err
}

// A job that is already queued, as after a coordinator's restart, is not added again.
var unlessQueued = river.UniqueOpts{ByArgs: true, ByState: []rivertype.JobState{
	rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateRetryable, rivertype.JobStateScheduled,
}}

func (n *Node) offer(ctx context.Context, jobs []job) error {
	// Inserts lock their keys in turn, so two in different orders would deadlock. One
	// key twice in an insert is an error.
	jobs = slices.SortedFunc(slices.Values(jobs), func(a, b job) int { return strings.Compare(a.Key, b.Key) })
	jobs = slices.CompactFunc(jobs, func(a, b job) bool { return a.Key == b.Key })
	inserts := make([]river.InsertManyParams, len(jobs))
	for i, j := range jobs {
		inserts[i] = river.InsertManyParams{Args: j, InsertOpts: &river.InsertOpts{Queue: n.queue(), UniqueOpts: unlessQueued}}
		if j.Call != nil {
			inserts[i].InsertOpts.Queue = programQueue(j.Call.Scenario)
		}
	}
	_, err := n.client.InsertMany(ctx, inserts)
	return err
}

func (e evaluator) Evaluate(ctx context.Context, batch tuner.Batch) ([]tuner.Outcome, error) {
	outcomes, _, err := e.EvaluateTimed(ctx, batch)
	return outcomes, err
}

// EvaluateTimed gives each run the mean time of those in its job.
func (e evaluator) EvaluateTimed(ctx context.Context, batch tuner.Batch) (outcomes []tuner.Outcome, times []time.Duration, _ error) {
	jobs, err := e.split(batch)
	if err != nil || len(jobs) == 0 {
		return nil, nil, err
	}
	results, err := e.node.await(ctx, jobs)
	for i, r := range results {
		var sizes []int
		for _, run := range jobs[i].Batch.Runs {
			sizes = append(sizes, e.sizes[run.Instance])
		}
		e.node.costs.learn(sizes, batch.Budget, r.Took)
		outcomes = append(outcomes, r.Outcomes...)
		times = append(times, slices.Repeat([]time.Duration{r.Took / time.Duration(len(sizes))}, len(sizes))...)
	}
	return outcomes, times, err
}

// await offers jobs, and returns their results in order.
func (n *Node) await(ctx context.Context, jobs []job) (results []result, _ error) {
	var answers []<-chan result
	for _, j := range jobs {
		answer, forget := n.results.expect(j)
		defer forget()
		answers = append(answers, answer)
	}
	if err := outage.Retry(ctx, func() error { return n.offer(ctx, jobs) }); err != nil {
		return nil, err
	}
	for _, answer := range answers {
		select {
		case r := <-answer:
			if results = append(results, r); r.Error != "" {
				return nil, errors.New("a worker failed: " + r.Error)
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return results, nil
}
