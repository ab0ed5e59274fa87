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
	"github.com/rcptune/rcptune/tuner"
)

// job is a slice of a batch. Its key is a hash of its content, so the same work
// has the same key whoever asks for it, and however often it runs.
type job struct {
	Key   string      `json:"key" river:"unique"`
	Batch tuner.Batch `json:"batch"`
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
		content, err := json.Marshal([]any{e.node.protocol, j.Batch})
		if err != nil {
			return nil, err
		}
		sum := sha256.Sum256(content)
		j.Key = hex.EncodeToString(sum[:16])
		jobs = append(jobs, j)
	}
	return jobs, nil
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
	}
	_, err := n.client.InsertMany(ctx, inserts)
	return err
}

func (e evaluator) Evaluate(ctx context.Context, batch tuner.Batch) ([]tuner.Outcome, error) {
	jobs, err := e.split(batch)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	var answers []<-chan result
	for _, j := range jobs {
		answer, forget := e.node.results.expect(j)
		defer forget()
		answers = append(answers, answer)
	}
	if err := outage.Retry(ctx, func() error { return e.node.offer(ctx, jobs) }); err != nil {
		return nil, err
	}
	var outcomes []tuner.Outcome
	for i, answer := range answers {
		select {
		case r := <-answer:
			if r.Error != "" {
				return nil, errors.New("a worker failed: " + r.Error)
			}
			var sizes []int
			for _, run := range jobs[i].Batch.Runs {
				sizes = append(sizes, e.sizes[run.Instance])
			}
			e.node.costs.learn(sizes, batch.Budget, r.Took)
			outcomes = append(outcomes, r.Outcomes...)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return outcomes, nil
}
