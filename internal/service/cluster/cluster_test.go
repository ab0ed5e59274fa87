package cluster

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/riverqueue/river"
	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

func database(t testing.TB, instances []*instance.Instance) (string, store.Trials) {
	url := fixture.Postgres(t)
	db, run := fixture.Must(store.Open(t.Context(), url)), store.Run{Name: "s"}
	t.Cleanup(func() { fixture.OK(db.Close()) })
	fixture.OK(db.CreateRun(t.Context(), &run, instances))
	return url, db.Trials(run.ID)
}

func join(t testing.TB, url string, options Options) *Node {
	options.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	node := fixture.Must(Join(t.Context(), url, options))
	t.Cleanup(node.Leave)
	return node
}

func batchOf(instances []*instance.Instance) tuner.Batch {
	batch := tuner.Batch{Plan: policy.Compound().Classes[0].Plan, Budget: 10_000, Seed: 1<<64 - 1}
	for i, in := range instances {
		batch.Runs = append(batch.Runs, tuner.Run{Instance: in.Hash(), Replicate: i})
	}
	return batch
}

func TestABatchThatRunsTwiceCountsOnce(t *testing.T) {
	instances := fixture.Tight(0, 30)
	url, _ := database(t, instances)
	coordinator, worker := join(t, url, Options{Coordinate: true}), join(t, url, Options{Cores: 2})
	want := fixture.Must(tuner.NewLocal(instances, 0).Evaluate(t.Context(), batchOf(instances)))
	count := func(query string) (n int) {
		fixture.OK(worker.pool.QueryRow(t.Context(), query).Scan(&n))
		return n
	}
	for round := 1; round <= 2; round++ {
		coordinator.costs.factors = nil // so that both rounds make the same jobs
		if got := fixture.Must(coordinator.Evaluator(instances).Evaluate(t.Context(), batchOf(instances))); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		fixture.Eventually(t, "the jobs are done", func() bool { return count("SELECT count(*) FROM river_job WHERE state = 'completed'") == 3*round })
	}
	if stored := count("SELECT count(*) FROM evaluations"); stored != 3 {
		t.Errorf("%d results for 3 jobs", stored)
	}
	if workers := fixture.Must(coordinator.Workers(t.Context())); len(workers) != 1 || workers[0].Cores != 2 {
		t.Errorf("got workers %+v", workers)
	}
}

// A crash of PostgreSQL undoes its last unsynced writes. The triggers undo one
// write instead, since a real crash hits the narrow cases only now and then.
func TestLostWorkIsDoneAgain(t *testing.T) {
	for lost, table := range map[string]string{"a job": "river_job", "the result of a completed job": "evaluations"} {
		t.Run(lost, func(t *testing.T) {
			t.Parallel()
			instances := fixture.Tight(0, 30)
			url, _ := database(t, instances)
			var solved atomic.Int64
			node := join(t, url, Options{Coordinate: true})
			plain := &worker{node: node}
			join(t, url, Options{Cores: 1, solve: func(ctx context.Context, j job) ([]tuner.Outcome, error) {
				solved.Add(1)
				return plain.solve(ctx, j)
			}})
			fixture.Must(node.pool.Exec(t.Context(), `CREATE SEQUENCE writes;
				CREATE FUNCTION lose() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
					IF nextval('writes') = 1 THEN DELETE FROM `+table+` WHERE ctid = NEW.ctid; END IF; RETURN NULL;
				END $$;
				CREATE TRIGGER lose AFTER INSERT ON `+table+` FOR EACH ROW EXECUTE FUNCTION lose()`))

			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			got, err := node.Evaluator(instances).Evaluate(ctx, batchOf(instances))
			if want := fixture.Must(tuner.NewLocal(instances, 0).Evaluate(t.Context(), batchOf(instances))); err != nil || !slices.Equal(got, want) {
				t.Fatalf("got %v (%v), want %v", got, err, want)
			}
			if want := map[string]int64{"river_job": 3, "evaluations": 4}[table]; solved.Load() != want {
				t.Errorf("%d jobs were solved, want %d: only the lost one may be repeated", solved.Load(), want)
			}
		})
	}
}

// Each insert of jobs locks their keys in turn. Pausing between its rows makes two
// inserts in different orders deadlock every time.
func TestOffersOfTheSameJobsDoNotDeadlock(t *testing.T) {
	instances := fixture.Tight(0, 30)
	url, _ := database(t, instances)
	node := join(t, url, Options{Coordinate: true})
	fixture.Must(node.pool.Exec(t.Context(), `
		CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(0.1); RETURN NEW; END $$;
		CREATE TRIGGER pause BEFORE INSERT ON river_job FOR EACH ROW EXECUTE FUNCTION pause()`))
	jobs := []job{{Key: "a"}, {Key: "b"}, {Key: "c"}}
	var offers errgroup.Group
	for _, order := range [][]job{jobs, {jobs[2], jobs[1], jobs[0], jobs[1]}} {
		offers.Go(func() error { return node.offer(t.Context(), order) })
	}
	if err := offers.Wait(); err != nil {
		t.Error(err)
	}
}

func TestAPassingFaultIsNoResult(t *testing.T) {
	instances := fixture.Tight(0, 1)
	url, _ := database(t, instances)
	var attempts atomic.Int64
	node := join(t, url, Options{Coordinate: true, Cores: 1, solve: func(context.Context, job) ([]tuner.Outcome, error) {
		if attempts.Add(1) == 1 {
			return nil, &pgconn.PgError{Code: "57014"}
		}
		return []tuner.Outcome{{Makespan: 7}}, nil
	}})
	if got, err := node.Evaluator(instances).Evaluate(t.Context(), batchOf(instances)); err != nil || got[0].Makespan != 7 {
		t.Errorf("got %v (%v)", got, err)
	}
}

func TestASlowJobRunsOnceAndTeachesItsCost(t *testing.T) {
	t.Parallel()
	instances := fixture.Tight(0, 4)
	url, _ := database(t, instances)
	var attempts atomic.Int64
	logFile := fixture.Must(os.Create(filepath.Join(t.TempDir(), "log")))
	node := fixture.Must(Join(t.Context(), url, Options{
		Coordinate: true, Cores: 1, Log: slog.New(slog.NewTextHandler(logFile, nil)),
		solve: func(ctx context.Context, j job) ([]tuner.Outcome, error) {
			attempts.Add(1)
			work.Wait(ctx, lease+2*heartbeat, nil)
			return make([]tuner.Outcome, len(j.Batch.Runs)), ctx.Err()
		},
	}))
	defer node.Leave()
	e := node.Evaluator(instances).(evaluator)
	fixture.Must(e.Evaluate(t.Context(), batchOf(instances)))
	log := string(fixture.Must(os.ReadFile(logFile.Name())))
	if jobs := fixture.Must(e.split(batchOf(instances))); attempts.Load() != 1 || len(jobs) != 4 || !strings.Contains(log, "waiting for long runs") {
		t.Errorf("%d attempts, then %d jobs for 4 runs, and the log\n%s", attempts.Load(), len(jobs), log)
	}
}

func TestAWorkersFailureReachesTheStudy(t *testing.T) {
	url, _ := database(t, fixture.Tight(0, 1))
	unknown := fixture.Tight(1, 1)
	_, err := join(t, url, Options{Coordinate: true, Cores: 1}).Evaluator(unknown).Evaluate(t.Context(), batchOf(unknown))
	fixture.WantError(t, err, "a worker failed: instance "+unknown[0].Hash())
}

func TestAnIncompatibleWorkerIsTurnedAway(t *testing.T) {
	url, _ := database(t, fixture.Tight(0, 1))
	early := join(t, url, Options{Cores: 1, protocol: "0-old"})
	join(t, url, Options{Coordinate: true})
	_, err := Join(t.Context(), url, early.Options)
	fixture.WantError(t, err, "incompatible", "0-old", protocol())
	fixture.WantError(t, early.Serve(t.Context(), 0), "incompatible")
}

// BenchmarkManyWorkers runs a wide study on 64 workers that sleep instead of
// solving. The shorter their jobs, the more the coordinator and the database
// limit the study. PostgreSQL needs about 200 connections for it.
func BenchmarkManyWorkers(b *testing.B) {
	const workers, trials = 64, 1000
	instances := fixture.Tight(0, 400)
	for _, length := range []time.Duration{300 * time.Millisecond, 150 * time.Millisecond, 50 * time.Millisecond, 0} {
		b.Run(fmt.Sprint("job=", length), func(b *testing.B) {
			url, storage := database(b, instances)
			coordinator := join(b, url, Options{Coordinate: true})
			var jobs, slept atomic.Int64
			for range workers {
				join(b, url, Options{Cores: 1, solve: func(ctx context.Context, j job) ([]tuner.Outcome, error) {
					work.Wait(ctx, length, nil)
					jobs.Add(1)
					slept.Add(int64(length))
					outcomes := make([]tuner.Outcome, len(j.Batch.Runs))
					for i := range outcomes {
						outcomes[i].Makespan = 1000 + (int(100*j.Batch.Plan.Alpha.At(0.5))+i)%50
					}
					return outcomes, nil
				}})
			}
			// The steady part of the search is timed: after the start, before the end.
			var began time.Time
			done := false
			ctx, stop := context.WithCancel(b.Context())
			defer stop()
			_, _ = tuner.Study{
				Settings: tuner.Settings{Budgets: []int{2000}, Width: 128}, Instances: instances, Trials: 2 * trials,
				Storage: storage, Evaluator: coordinator.Evaluator(instances), Progress: func(p tuner.Progress) {
					if p.Trials >= trials/5 && began.IsZero() {
						began = time.Now()
						jobs.Store(0)
						slept.Store(0)
					} else if p.Trials >= trials && !done {
						seconds := time.Since(began).Seconds()
						b.ReportMetric(float64(jobs.Load())/seconds, "jobs/s")
						b.ReportMetric(0.8*trials/seconds, "trials/s")
						b.ReportMetric(100*time.Duration(slept.Load()).Seconds()/seconds/workers, "%busy")
						done = true
						stop()
					}
				},
			}.Run(ctx)
			if !done {
				b.Fatal("the study ended early")
			}
		})
	}
}

func TestALateHeartbeatStartsNoSecondCopyOfARun(t *testing.T) {
	url, _ := database(t, nil)
	coordinator, worker := join(t, url, Options{Coordinate: true, CheckEvery: time.Hour}), join(t, url, Options{Cores: 2})
	var began atomic.Int64
	release := make(chan struct{})
	worker.programs.Store("s", program.Executor(func(ctx context.Context, _ program.Call) (program.Result, error) {
		began.Add(1)
		work.Wait(ctx, time.Hour, release)
		return program.Result{Cost: 7}, nil
	}))
	fixture.OK(worker.client.Queues().Add(programQueue("s"), river.QueueConfig{MaxWorkers: 2}))
	var running errgroup.Group
	running.Go(func() error {
		_, err := fixture.Must(coordinator.Executor(nil))(t.Context(), program.Call{Scenario: "s"})
		return err
	})
	fixture.Eventually(t, "the run has begun", func() bool { return began.Load() == 1 })
	fixture.Eventually(t, "the job is taken a second time", func() (again bool) {
		fixture.Must(worker.pool.Exec(t.Context(), "UPDATE river_job SET attempted_at = now() - interval '1 hour' WHERE attempt = 1"))
		coordinator.rescue(t.Context())
		fixture.OK(worker.pool.QueryRow(t.Context(), "SELECT attempt > 1 FROM river_job").Scan(&again))
		return again
	})
	close(release)
	fixture.OK(running.Wait())
	fixture.Eventually(t, "both attempts have ended", func() bool { return worker.worker.idleFor() > 0 })
	if began.Load() != 1 {
		t.Errorf("the run began %d times", began.Load())
	}
}
