package kernel

import "math"

// SketchStep is what the length of a sketch must be a multiple of.
const SketchStep = 32

// nearestGeneric is the portable form of Nearest.
func nearestGeneric(sketches, sketch []uint8) (index, distance int) {
	distance = math.MaxInt32
	for i := 0; len(sketches) > 0; i, sketches = i+1, sketches[len(sketch):] {
		sum := 0
		for j, theirs := range sketches[:len(sketch)] {
			difference := int(theirs) - int(sketch[j])
			sum += max(difference, -difference)
			if sum >= distance {
				break
			}
		}
		if sum < distance {
			index, distance = i, sum
		}
	}
	return index, distance
}

// Nearest returns the first of some sketches, stored end to end, whose bytes
// differ least from those of sketch, and the sum of those differences. Neither
// slice may be empty.
func Nearest(sketches, sketch []uint8) (index, distance int) { return nearest(sketches, sketch) }
