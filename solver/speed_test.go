package solver

import (
	"strings"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/kernel"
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
	for _, in := range fixture.Load(b, "psplib/"+set+".sm.zip").Instances {
		if strings.HasSuffix(in.Name, "_1") {
			instances = append(instances, in)
		}
	}
	return instances
}

func BenchmarkPass(b *testing.B) {
	serial := rbrs(Serial, LST)
	for _, set := range []string{"j30", "j60", "j120"} {
		instances := firstOfEachGroup(b, set)
		run := func(name string, kind kernel.Kind, step func(*builder, int)) {
			b.Run(set+"/"+name, func(b *testing.B) { timePasses(b, instances, kind, step) })
		}
		run("serial-LST", kernel.Vector, sampling(serial))
		run("changing-alpha", kernel.Vector, func(work *builder, i int) { work.sample(&serial, 1+float64(i%1000)/1e4, mix(uint64(i))) })
		b.Run(set+"/justify", func(b *testing.B) { timePasses(b, instances, kernel.Vector, justifying(b)) })
		run("parallel-LFT", kernel.Vector, sampling(rbrs(Parallel, LFT)))
		run("parallel-WCS", kernel.Vector, sampling(rbrs(Parallel, WCS)))
		run("periods", kernel.Periods, sampling(serial))
		run("events", kernel.Events, sampling(serial))
	}
}
