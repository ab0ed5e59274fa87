package tuner_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rcptune/rcptune/tuner"
)

func ExampleFunction() {
	f := tuner.Function{
		Parameters: []tuner.Parameter{
			{Name: "restarts", Choices: []string{"off", "on"}},
			{Name: "interval", Low: 1, High: 30, Integer: true, When: map[string][]string{"restarts": {"on"}}},
		},
		Default: map[string]any{"restarts": "off"},
		Runs:    400,
		Cost: func(_ context.Context, call tuner.Call) (float64, error) {
			if call.Params["restarts"] == "off" {
				return 200, nil
			}
			return 100 + 10*math.Abs(call.Params["interval"].(float64)-12), nil
		},
	}
	for i := range 20 {
		f.Instances = append(f.Instances, tuner.FunctionInstance{Name: fmt.Sprint("problem ", i)})
	}
	study, err := f.Study(tuner.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	learned, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	class, _ := learned.Classify(nil)
	fmt.Println(class.Args)
	// Output: [--restarts on --interval 12]
}
