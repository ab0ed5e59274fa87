package tuner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/tuner"
)

func ExampleStudy_Run() {
	study := tuner.Study{Name: "example", Settings: tuner.Settings{Space: "paper", Budgets: []int{10}}, Trials: 20}
	for seed := range uint64(50) {
		project, err := instance.Generate(instance.Spec{Activities: 30, NC: 1.8, RF: 0.75, RS: 0.2}, seed)
		if err != nil {
			log.Fatal(err)
		}
		study.Instances = append(study.Instances, project)
	}
	learned, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, score := range learned.Provenance.HeldOut {
		fmt.Println(score.Method, "at budget", score.Budget)
	}
	// Output:
	// tuned at budget 10
	// shipped at budget 10
	// asp at budget 10
	// compound at budget 10
}
