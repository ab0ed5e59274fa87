package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/solver"
)

func ExampleProblem_Solve() {
	problem, err := solver.Prepare(&instance.Instance{
		Capacities: []int{4},
		Activities: []instance.Activity{
			{Duration: 3, Demands: []int{2}, Successors: []int{2}},
			{Duration: 5, Demands: []int{2}},
			{Duration: 2, Demands: []int{4}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	plan := solver.Plan{
		Passes: []solver.Pass{{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.RBRS, Epsilon: 1, Justify: 2}},
		Alpha:  solver.Course{Shape: solver.Geometric, Knots: []solver.Alpha{4, 1}},
	}
	result, err := problem.Solve(context.Background(), plan, solver.Options{Budget: 100, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Makespan)
	// Output: 7
}
