package target

import (
	"fmt"
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/policy"
)

func leaf(name string) *Tree {
	return Leaf(&policy.Class{Name: name, Params: map[string]any{"of": name}})
}

func describe(node *policy.Node) string {
	if node.Class != "" {
		return node.Class
	}
	return fmt.Sprintf("(%s %s≤%g %s)", describe(node.Low), node.Feature, node.Threshold, describe(node.High))
}

func TestOverlays(t *testing.T) {
	under := Split("rs", 0.5, leaf("shipped-low"), leaf("shipped-high"))
	for want, over := range map[string]*Tree{
		"(shipped-low rs≤0.5 shipped-high)": nil,
		"c1":                                leaf("new").Confine("rs", math.Inf(-1), math.Inf(1)),
		"(shipped-low rs≤0.2 (c1 rs≤0.7 shipped-high))": leaf("new").Confine("rs", 0.2, 0.7),
		"((shipped-low rs≤0.5 shipped-high) nc≤2 c1)":   leaf("new").Confine("nc", 2, math.Inf(1)),
		"(c1 rs≤0.5 shipped-high)":                      Split("rs", 0.8, leaf("new"), leaf("never")).Confine("rs", math.Inf(-1), 0.5),
		"((c1 nc≤1 c2) rs≤0.5 (c2 nc≤1 default))":       Split("rs", 0.5, Split("nc", 1, leaf("a"), leaf("b")), Split("nc", 1, leaf("b"), leaf("default"))),
		"(c1 rs≤0.1 (shipped-low rs≤0.5 shipped-high))": Split("rs", 0.1, Split("nc", 1, leaf("a"), leaf("a")), nil),
	} {
		if got := describe(over.Overlay(under, policy.Region{}).Into(new(policy.Policy)).Tree); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPolicysTreeComesBackWithGapsForDroppedClasses(t *testing.T) {
	p := Split("rs", 0.5, leaf("a"), leaf("shipped-b")).Into(new(policy.Policy))
	own := TreeOf(p, func(class policy.Class) *policy.Class {
		if class.IsShipped() {
			return nil
		}
		return &class
	})
	if got := describe(own.Overlay(leaf("default"), policy.Region{}).Into(new(policy.Policy)).Tree); got != "(c1 rs≤0.5 default)" {
		t.Errorf("got %s", got)
	}
}

func inFolders(folders ...string) (roles search.Roles) {
	for i, folder := range folders {
		roles[search.Training] = append(roles[search.Training], &history.Instance{Key: fmt.Sprint(i), Set: folder})
	}
	return roles
}

func TestOldAndNewInstancesAreDifferentSets(t *testing.T) {
	roles := inFolders("j30", "j30", "j60", "cv", "")
	SettleSets(roles, []string{"0", "2"})
	for i, want := range []string{"j30 (old)", "j30 (new)", "j60", "cv", "instances"} {
		if got := roles[search.Training][i].Set; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyTheLargestOfManySetsKeepTheirNames(t *testing.T) {
	folders := []string{"z", "z"}
	for i := range 20 {
		folders = append(folders, fmt.Sprint(i))
	}
	roles := inFolders(folders...)
	SettleSets(roles, nil)
	if sets := groupBySet(roles[search.Training]); len(sets) != mostSets || len(sets["z"]) != 2 || len(sets[otherSets]) != 10 {
		t.Errorf("got %v", largestFirst(sets))
	}
}

func TestTheTrainedRangeLeavesOutGapsAndTestInstances(t *testing.T) {
	of := func(size float64) *history.Instance {
		return &history.Instance{Features: map[string]float64{"size": size}}
	}
	roles := search.Roles{search.Training: {of(3), of(math.Inf(-1))}, search.Validation: {of(5)}, search.Test: {of(9)}}
	if got := Trained(roles, "size"); got != (policy.Range{Min: 3, Max: 5}) {
		t.Errorf("got %v", got)
	}
}
