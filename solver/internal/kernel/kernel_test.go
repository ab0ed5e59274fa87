package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExp2IsAccurate(t *testing.T) {
	for y := float32(-85); y < 85; y += 0.0137 {
		if got, want := float64(exp2(y, 1)), math.Exp2(float64(y)); math.Abs(got/want-1) > 5e-6 {
			t.Fatalf("exp2(%g) = %g, want %g", y, got, want)
		}
	}
}

func TestNoiseDependsOnlyOnKeyAlphaAndPosition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var noise Noise
	for _, alpha := range []float64{MinAlpha, 1, 1, 1, 1, 7.3, 1, steepAlpha, 1e4} { // the repeats fill the power table
		key := rng.Uint64()
		want := make([]float32, 9600)
		pickGeneric(want, &quantiles, uint32(key), uint32(key>>32))
		raiseGeneric(want, powerFor(alpha))
		noise.Start(key, alpha)
		for at := 0; at < 6000; {
			count := 1 + rng.IntN([]int{5, 50, 3000}[rng.IntN(3)])
			if !slices.Equal(noise.take(count), want[at:at+count]) {
				t.Fatalf("α %g: factors from %d differ from the portable ones", alpha, at)
			}
			at += count
		}
	}
	if noise.powersAreFor != powerFor(1) {
		t.Error("the power table was never used")
	}
}

func TestChangingAlphaBuildsNoPowerTable(t *testing.T) {
	var noise Noise
	for i := range 1000 {
		noise.Start(uint64(i), 1+float64(i)/100)
		noise.take(500)
	}
	if noise.powersAreFor != (power{}) {
		t.Errorf("a table was built for α = %g", 1/noise.powersAreFor.exponent)
	}
}

func TestRegretDrawMatchesThePortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var fast, portable Noise
	for i := range 20_000 {
		costs := make([]float32, 2+rng.IntN(70), 72+Padding)
		spread := []int{1, 3, 100, MaxCost}[rng.IntN(4)]
		for j := range costs {
			costs[j] = float32(rng.IntN(spread))
		}
		regret := []Regret{{Epsilon: 1}, {Epsilon: 1e-6}, {Epsilon: 1e9}, {Delta: 1e-3}, {Delta: 10}, {Delta: 1e6}}[rng.IntN(6)]
		alpha := []float64{MinAlpha, 1, steepAlpha, 300, 1e6, 1e300, math.Inf(1)}[rng.IntN(7)]
		fast.Start(uint64(i), alpha)
		portable.Start(uint64(i), alpha)
		want := portable.drawRegretGeneric(slices.Clone(costs), regret)
		if got := fast.DrawRegret(costs, regret); got != want {
			t.Fatalf("%v, %+v, α %g: drew %d, want %d", costs, regret, alpha, got, want)
		}
	}
}

func TestDrawHasTheRightProbabilities(t *testing.T) {
	const draws = 400_000
	bases := []float32{1, 0.95, 0.95, 0.85, 0.6, 0.25, 0.05, 1, 0.15, 0.999, 0.99999}
	for _, alpha := range []float64{MinAlpha, 1, 4, 60, 257, 2000, 1e5, 1e30} {
		var noise Noise
		counts, sum := make([]float64, len(bases)), 0.0
		for i := range draws {
			if i%50 == 0 {
				noise.Start(rand.NewPCG(uint64(i), 1).Uint64(), alpha)
			}
			counts[noise.Draw(bases)]++
		}
		for _, base := range bases {
			sum += math.Pow(float64(base), alpha)
		}
		for i, base := range bases {
			want := draws * math.Pow(float64(base), alpha) / sum
			if math.Abs(counts[i]-want) > 4*math.Sqrt(want)+2 {
				t.Errorf("α %g: candidate %d drawn %g times, expected %.0f", alpha, i, counts[i], want)
			}
		}
	}
}

func TestWorstWaitsAreTheMaximumOverPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		n, capacity := 2+rng.IntN(40), []int{10, 127, 128, 1 << 20}[rng.IntN(4)]
		capacities := slices.Repeat([]int{capacity}, 1+rng.IntN(6))
		durations, demands := make([]int, n), make([][]int, n)
		for j := range n {
			durations[j] = rng.IntN(12)
			for range capacities {
				demands[j] = append(demands[j], rng.IntN(capacity/(1+rng.IntN(6))+1))
			}
		}
		net := NewNetwork(durations, demands, capacities, make([][]int, n), Vector)
		d := Decision{Now: 7, Free: slices.Clone(net.Capacity), Finish: make([]int, n), Candidates: make([]int32, 0, n+Padding)}
		for j := range int32(n) {
			switch {
			case !net.Fits(d.Free, net.Need(j)):
			case j < 4:
				Take(d.Free, net.Need(j))
				d.Active, d.Finish[j] = append(d.Active, j), 18-3*int(j)+3*rng.IntN(2)
			default:
				d.Candidates = append(d.Candidates, j)
			}
		}
		if len(d.Candidates) == 0 {
			continue
		}
		want := make([]int, len(d.Candidates))
		for at, j := range d.Candidates {
			for _, i := range d.Candidates {
				if i != j {
					want[at] = max(want[at], d.Wait(net, i, j))
				}
			}
		}
		if got := d.WorstWaits(net); !slices.Equal(got, want) {
			t.Fatalf("waits %v, want %v", got, want)
		}
	}
}

func TestNearestMatchesThePortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 500 {
		length, spread := SketchStep*(1+rng.IntN(5)), []int{1, 2, 256}[rng.IntN(3)]
		all := make([]uint8, length*(2+rng.IntN(20)))
		for i := range all {
			all[i] = uint8(rng.IntN(spread))
		}
		wantIndex, want := nearestGeneric(all[length:], all[:length])
		if index, distance := Nearest(all[length:], all[:length]); index != wantIndex || distance != want {
			t.Fatalf("sketch %d at %d, want %d at %d", index, distance, wantIndex, want)
		}
	}
}
