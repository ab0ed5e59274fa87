package families

import (
	"context"
	"runtime"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/work"
)

// grid takes PSPLIB's three sizes in turn.
func grid(d dice, i int) (*instance.Instance, error) {
	sizes := []int{30, 60, 120}
	return instance.Generate(onGrid(sizes[i%len(sizes)], i/len(sizes)), d.Uint64())
}

// onGrid goes through PSPLIB's levels of NC, RF and RS, without its level of RS that has no
// conflicts. At 120 activities its resources are scarcer.
func onGrid(activities, i int) instance.Spec {
	strengths := []float64{0.2, 0.5, 0.7}
	if activities >= 120 {
		strengths = []float64{0.1, 0.2, 0.3, 0.4, 0.5}
	}
	return instance.Spec{Activities: activities, NC: []float64{1.5, 1.8, 2.1}[i%3], RF: float64(i/3%4+1) / 4, RS: strengths[i/12%len(strengths)]}
}

// Classic returns projects of one size from that grid.
func Classic(activities, count int) ([]*instance.Instance, error) {
	instances := make([]*instance.Instance, count)
	return instances, work.For(context.Background(), count, runtime.GOMAXPROCS(0), func(_ context.Context, i int) (err error) {
		instances[i], err = instance.Generate(onGrid(activities, i), uint64(i))
		return err
	})
}
