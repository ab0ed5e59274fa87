package families

import "github.com/rcptune/rcptune/instance"

// small is the part of broad that imitates CV.
func small(d dice, _ int) (*instance.Instance, error) { return smallAndTight(d), nil }

// manyResources needs few of them, or most, for each activity.
func manyResources(d dice, i int) (*instance.Instance, error) {
	spec := classic(d, 20)
	spec.Activities = min(spec.Activities, 120)
	spec.Resources = d.oneOf(6, 8, 10, 12, 16, 20, 24, 32)
	spec.RF = thousandths(max(d.oneOf(100, 150, 250, 400, 700), 1000/spec.Resources+1))
	spec.MaxDemand = d.oneOf(1, 3, 10, 10)
	return instance.Generate(spec, uint64(i))
}

// longDurations are uniform, or mostly short with a few that are very long.
func longDurations(d dice, i int) (*instance.Instance, error) {
	spec := classic(d, 20)
	spec.Activities = min(spec.Activities, 120)
	spec.MaxDemand = d.oneOf(10, 10, 100, 1000)
	isSkewed := d.IntN(2) == 0
	if !isSkewed {
		spec.MaxDuration = d.oneOf(30, 60, 100, 300)
	}
	in, err := instance.Generate(spec, uint64(i))
	if err != nil || !isSkewed {
		return in, err
	}
	for j := range in.Activities {
		in.Activities[j].Duration *= d.oneOf(1, 1, 1, 1, 1, 2, 2, 3, 5, 12)
	}
	return in, nil
}

// loose has resources that hardly bind, up to PSPLIB's level RS = 1 and its scatter.
func loose(d dice, i int) (*instance.Instance, error) {
	spec := classic(d, 0)
	spec.RS = thousandths(min(d.between(600, 1100), 1000))
	return instance.Generate(spec, uint64(i))
}

// everything takes 20 of 40 projects from broad, and the others from the families that it lacks.
func everything(d dice, i int) (*instance.Instance, error) {
	others := []generator{
		crowded, crowded, crowded, crowded, shop, shop, shop, shop,
		backbone, backbone, trunk, trunk, trunk, trunk, trunk,
		longDurations, longDurations, manyResources, manyResources, loose,
	}
	const cycle = 40
	fromBroad := cycle - len(others)
	if turn := i % cycle; turn < fromBroad {
		return broad(d, i/cycle*fromBroad+turn)
	}
	return others[i%cycle-fromBroad](d, i)
}
