package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/tuner"
)

type cores struct{ workers *int }

func newCores(cmd *cobra.Command) cores { return cores{workersFlag(cmd)} }

func (c cores) start(*cobra.Command, string) (func([]*instance.Instance) tuner.Evaluator, func(), error) {
	return func(instances []*instance.Instance) tuner.Evaluator { return tuner.NewLocal(instances, *c.workers) }, func() {}, nil
}
