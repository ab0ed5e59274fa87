package tpe

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/c-bata/goptuna"

	"github.com/rcptune/rcptune/internal/fixture"
)

var axes = []axis{{low: -1, high: 3}, {low: 0.5, high: 6.5, step: 1}, {choices: 3}}

func observed(count int) (points [][]float64) {
	for i := range count {
		points = append(points, []float64{-1 + float64(i*37%41)/10, float64(1 + i*5%6), float64(i * i % 3)})
	}
	return points
}

// The figures are those of Optuna 3.1.0's multivariate _ParzenEstimator.log_pdf, with
// its default prior and equal weights, for a float, an integer and a choice. That
// version leaves the factor 1/σ out of its truncated normal, which then does not
// integrate to 1, so the factor was put back for them.
func TestDensitiesAreOptunas(t *testing.T) {
	for count, logs := range map[int][3]float64{
		0:  {-4.407472201, -4.210581582, -4.395284701},
		1:  {-2.721972760, -4.489548199, -5.086339625},
		3:  {-2.407659980, -5.132210421, -3.889496776},
		12: {-2.801535525, -4.109156475, -5.442007476},
	} {
		for i, point := range [][]float64{{-1, 1, 0}, {0.4, 4, 1}, {2.9, 6, 2}} {
			if got := newDensity(axes, observed(count)).logAt(point); math.Abs(got-logs[i]) > 1e-8 {
				t.Errorf("%d observations, at %v: got %.9f, want %.9f", count, point, got, logs[i])
			}
		}
	}
}

func TestSamplesFollowTheDensity(t *testing.T) {
	const draws = 60_000
	d, rng, counts := newDensity(axes, observed(3)), rand.New(rand.NewPCG(1, 1)), map[[3]float64]float64{}
	for range draws {
		point := d.sample(rng)
		counts[[3]float64{math.Floor(point[0]), point[1], point[2]}]++
	}
	for cell, count := range counts {
		want := 0.0
		for step := range 100 {
			want += draws * math.Exp(d.logAt([]float64{cell[0] + (float64(step)+0.5)/100, cell[1], cell[2]})) / 100
		}
		if math.Abs(count-want) > 4.5*math.Sqrt(want) || len(counts) != 4*6*3 {
			t.Errorf("cell %v of %d: drawn %g times, expected %.0f", cell, len(counts), count, want)
		}
	}
}

func TestInAGoptunaStudyItBeatsRandomSearch(t *testing.T) {
	space := map[string]any{}
	for _, name := range []string{"a", "b", "c", "d", "e", "f"} {
		space[name] = goptuna.UniformDistribution{Low: -5, High: 5}
	}
	best := func(options ...goptuna.StudyOption) float64 {
		study := fixture.Must(goptuna.CreateStudy("", append(options, goptuna.StudyOptionDefineSearchSpace(space), goptuna.StudyOptionLogger(nil))...))
		fixture.OK(study.Optimize(func(trial goptuna.Trial) (sum float64, _ error) {
			for _, name := range []string{"a", "b", "c", "d", "e", "f"} {
				x := fixture.Must(trial.SuggestFloat(name, -5, 5)) - 2
				sum += x * x
			}
			return sum, nil
		}, 120))
		return fixture.Must(study.GetBestValue())
	}
	var ours, random float64
	for seed := range 5 {
		ours += best(goptuna.StudyOptionRelativeSampler(NewSampler(uint64(seed))))
		random += best(goptuna.StudyOptionSampler(goptuna.NewRandomSampler(goptuna.RandomSamplerOptionSeed(int64(seed)))))
	}
	if ours > random/3 {
		t.Errorf("on a quadratic it reached %.2f, and random search %.2f", ours/5, random/5)
	}
}
