// Join makes one policy of two that were tuned on the same instances: the first
// serves its own budgets, and the second the larger ones. Short budgets need many
// cheap trials and long ones few costly trials, so the shipped policies are tuned in two parts.
//
//	go run ./tools/join short.json long.json > joined.json
package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/rcptune/rcptune/policy"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "join:", err)
		os.Exit(1)
	}
}

func run(paths []string) error {
	if len(paths) != 2 {
		return errors.New("name the policy for short budgets, and the one for long budgets")
	}
	var parts [2]*policy.Policy
	for i, path := range paths {
		var err error
		if parts[i], err = policy.Read(path); err != nil {
			return err
		}
	}
	joined, err := join(parts[0], parts[1])
	if err != nil {
		return err
	}
	data, err := joined.Encode()
	if err == nil {
		_, err = os.Stdout.Write(data)
	}
	return err
}

func join(short, long *policy.Policy) (*policy.Policy, error) {
	if short.Provenance == nil || long.Provenance == nil || short.Provenance.Data != long.Provenance.Data {
		return nil, errors.New("the policies were not tuned on the same instances")
	}
	last := slices.Max(short.Provenance.Budgets)
	larger := slices.DeleteFunc(slices.Clone(long.Provenance.Budgets), func(budget int) bool { return budget <= last })
	if len(larger) == 0 {
		return nil, fmt.Errorf("the second policy was tuned for no budget above %d", last)
	}
	threshold := math.Floor(math.Sqrt(float64(last * larger[0])))

	joined := &policy.Policy{Name: long.Name, Space: long.Space, Trained: maps.Clone(long.Trained)}
	joined.Trained[policy.Budget] = policy.Range{Min: short.Trained[policy.Budget].Min, Max: long.Trained[policy.Budget].Max}
	joined.Tree = &policy.Node{Feature: policy.Budget, Threshold: threshold, Low: graft(joined, short, 0), High: graft(joined, long, threshold)}

	p, first := *long.Provenance, short.Provenance
	scores := func(short, long []policy.Score) []policy.Score {
		return slices.Concat(short, slices.DeleteFunc(slices.Clone(long), func(s policy.Score) bool { return s.Budget <= last }))
	}
	p.Budgets, p.HeldOut, p.Ablation = slices.Concat(first.Budgets, larger), scores(first.HeldOut, p.HeldOut), scores(first.Ablation, p.Ablation)
	p.Trials, p.Schedules, p.MaxClasses = p.Trials+first.Trials, p.Schedules+first.Schedules, max(p.MaxClasses, first.MaxClasses)
	joined.Provenance = &p
	return joined, nil
}

// graft returns a policy's tree for the budgets above a threshold, and adds its
// classes to joined under new numbers.
func graft(joined, from *policy.Policy, above float64) *policy.Node {
	renamed := map[string]string{}
	var walk func(n *policy.Node) *policy.Node
	walk = func(n *policy.Node) *policy.Node {
		switch {
		case n.Feature == policy.Budget && n.Threshold <= above:
			return walk(n.High)
		case n.Class == "":
			return &policy.Node{Feature: n.Feature, Threshold: n.Threshold, Low: walk(n.Low), High: walk(n.High)}
		case renamed[n.Class] == "":
			class := from.Classes[slices.IndexFunc(from.Classes, func(c policy.Class) bool { return c.Name == n.Class })]
			class.Name = fmt.Sprint("c", len(joined.Classes)+1)
			renamed[n.Class], joined.Classes = class.Name, append(joined.Classes, class)
		}
		return &policy.Node{Class: renamed[n.Class]}
	}
	return walk(from.Tree)
}
