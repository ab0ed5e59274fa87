package solver

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/solver/internal/kernel"
)

func rbrs(scheme Scheme, rule Rule) Pass {
	return Pass{Scheme: scheme, Direction: Forward, Rule: rule, Weighting: RBRS, Epsilon: 1}
}

// timePasses spreads b.N calls of step evenly over the instances.
func timePasses(b *testing.B, instances []*instance.Instance, kind kernel.Kind, step func(*builder, int)) {
	var problems []*Problem
	for _, in := range instances {
		problem, err := prepare(in, kind)
		if err != nil {
			b.Fatal(err)
		}
		problems = append(problems, problem)
	}
	var work builder
	b.ReportAllocs()
	b.ResetTimer()
	for p, problem := range problems {
		work.bind(problem)
		for i := p; i < b.N; i += len(problems) {
			step(&work, i)
		}
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "schedules/s")
}

func sampling(pass Pass) func(*builder, int) {
	return func(work *builder, i int) { work.sample(&pass, 1, mix(uint64(i))) }
}

// justifying cycles through many sampled schedules: on a single one the
// processor would learn every branch.
func justifying(b *testing.B) func(*builder, int) {
	var problem *Problem
	var sampled [512]kernel.Schedule
	next, pass := 0, rbrs(Serial, LST)
	return func(work *builder, _ int) {
		if problem != work.Problem {
			b.StopTimer()
			problem = work.Problem
			for i := range sampled {
				work.sample(&pass, 1, mix(uint64(i)))
				s, kept := work.schedule(), &sampled[i]
				*kept = kernel.Schedule{Order: append(kept.Order[:0], s.Order...), Finish: append(kept.Finish[:0], s.Finish...), Makespan: s.Makespan}
			}
			b.StartTimer()
		}
		next++
		work.work[0].Justify(problem.sides[backward].Network, &sampled[next%len(sampled)], &work.built[backward])
	}
}

func firstOfEachGroup(b *testing.B, set string) []*instance.Instance {
	var instances []*instance.Instance
	file := "psplib/" + set + ".sm.zip"
	if set == "rg300" {
		file = "families/rg300.zip"
	}
	for i, in := range fixture.Load(b, file).Instances {
		if strings.HasSuffix(in.Name, "_1") || set == "rg300" && i%10 == 0 {
			instances = append(instances, in)
		}
	}
	return instances
}

func BenchmarkPass(b *testing.B) {
	serial := rbrs(Serial, LST)
	for _, set := range []string{"j30", "j60", "j120", "rg300"} {
		instances := firstOfEachGroup(b, set)
		run := func(name string, kind kernel.Kind, step func(*builder, int)) {
			b.Run(set+"/"+name, func(b *testing.B) { timePasses(b, instances, kind, step) })
		}
		run("serial-LST", kernel.Vector, sampling(serial))
		run("changing-alpha", kernel.Vector, func(work *builder, i int) { work.sample(&serial, 1+float64(i%1000)/1e4, mix(uint64(i))) })
		b.Run(set+"/justify", func(b *testing.B) { timePasses(b, instances, kernel.Vector, justifying(b)) })
		run("parallel-LFT", kernel.Vector, sampling(rbrs(Parallel, LFT)))
		run("parallel-WCS", kernel.Vector, sampling(rbrs(Parallel, WCS)))
		for _, alpha := range []float64{100, 1000, math.Inf(1)} {
			run(fmt.Sprint("alpha-", alpha), kernel.Vector, func(work *builder, i int) { work.sample(&serial, alpha, mix(uint64(i))) })
		}
		for _, pass := range []Pass{serial, rbrs(Parallel, LFT)} {
			pass.Direction = Bidirectional
			run("bidirectional-"+string(pass.Scheme), kernel.Vector, sampling(pass))
		}
		run("periods", kernel.Periods, sampling(serial))
		run("events", kernel.Events, sampling(serial))
		run("periods-LFT", kernel.Periods, sampling(rbrs(Parallel, LFT)))
		run("periods-WCS", kernel.Periods, sampling(rbrs(Parallel, WCS)))
	}
}

// BenchmarkTimeUnit multiplies all durations by 1,000. A few periods are
// added to each, so that no common factor could be divided out.
func BenchmarkTimeUnit(b *testing.B) {
	for _, set := range []string{"j30", "j60", "j120"} {
		instances := firstOfEachGroup(b, set)
		for _, factor := range []int{1, 1000} {
			for _, in := range instances {
				for j := range in.Activities {
					if d := &in.Activities[j].Duration; *d > 0 && factor > 1 {
						*d = *d*factor + j%7
					}
				}
			}
			b.Run(fmt.Sprintf("%s/x%d", set, factor), func(b *testing.B) { timePasses(b, instances, kernel.Vector, sampling(rbrs(Serial, LST))) })
		}
	}
}

func BenchmarkSize(b *testing.B) {
	for _, size := range []int{300, 1000, 3000} {
		instances := []*instance.Instance{fixture.Must(instance.Generate(instance.Spec{Activities: size, NC: 1.8, RF: 0.75, RS: 0.2}, 1))}
		run := func(name string, kind kernel.Kind, pass Pass) {
			b.Run(fmt.Sprintf("%s/%d", name, size), func(b *testing.B) { timePasses(b, instances, kind, sampling(pass)) })
		}
		run("serial-LST", kernel.Vector, rbrs(Serial, LST))
		run("events", kernel.Events, rbrs(Serial, LST))
		run("parallel-LFT", kernel.Vector, rbrs(Parallel, LFT))
		run("parallel-WCS", kernel.Vector, rbrs(Parallel, WCS))
	}
}

// BenchmarkWorkers runs whole solves. Compare its results under -cpu 1,2.
func BenchmarkWorkers(b *testing.B) {
	plan := Plan{Passes: []Pass{rbrs(Serial, LST)}, Alpha: Constant(1)}
	for _, set := range []string{"j30", "j60", "j120"} {
		var problems []*Problem
		for _, in := range firstOfEachGroup(b, set) {
			problems = append(problems, fixture.Must(Prepare(in)))
		}
		b.Run(set, func(b *testing.B) {
			var schedules atomic.Int64
			fixture.OK(work.For(b.Context(), b.N*len(problems), runtime.GOMAXPROCS(0), func(ctx context.Context, i int) error {
				result, err := problems[i%len(problems)].Solve(ctx, plan, Options{Budget: 1000, Replicate: i})
				schedules.Add(int64(result.Schedules))
				return err
			}))
			b.ReportMetric(float64(schedules.Load())/b.Elapsed().Seconds(), "schedules/s")
		})
	}
}
