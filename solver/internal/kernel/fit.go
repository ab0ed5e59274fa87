package kernel

import "math"

// Fit adjusts the costs of a parallel pass by what is free at each decision. A
// candidate's cost rises by Offset, less the sum over the resources of factor ×
// free × demand, rounded. The zero value adjusts nothing.
type Fit struct {
	Factors []float32 // by resource
	Offset  float32   // whole, and no less than any such sum
}

// Bonuses writes that rounded sum for each candidate. It rounds after every
// operation, as the assembly does.
func (d *Decision) Bonuses(net *Network, fit Fit, bonuses []float32) {
	clear(bonuses)
	lanes, mask := 64/net.width, uint64(1)<<(net.width-1)-1
	for k, factor := range fit.Factors {
		word, shift := k/lanes, k%lanes*net.width
		weight := float32(factor * float32(d.Free[word]>>shift&mask))
		for at, j := range d.Candidates {
			bonuses[at] += float32(weight * float32(net.Needs[int(j)*net.Words+word]>>shift&mask))
		}
	}
	for at, sum := range bonuses {
		bonuses[at] = float32(math.RoundToEven(float64(sum)))
	}
}
