package kernel

import "math"

// A draw with P(i) ∝ base(i)^α is run as a race: each candidate multiplies its
// base by its own E^(-1/α), E being exponential, and the largest product wins.
// The factors do not depend on the candidates, so they are made in bulk, and the
// draw itself needs no power and no sum.
//
// For a large α the factors crowd too close to 1 for float32. The race is then
// run as a steep one: the stream holds each factor less 1, and the smallest
// shortfall of a product from the largest base wins. See drawSteep.

const (
	// MinAlpha is the least α whose factors do not overflow.
	MinAlpha = 0.1
	// steepAlpha is where the steep race takes over.
	steepAlpha = 256
	// sharpestAlpha keeps a finite α's factors from vanishing. No draw on 32-bit
	// costs can tell it from a larger one.
	sharpestAlpha = 1e20
	// steepShift moves all quantiles below zero, and so all factors below 1.
	steepShift = -8.5
)

// power maps a quantile q to 2^((q+shift) × exponent) − 1 + one.
type power struct{ shift, exponent, one float32 }

func powerFor(alpha float64) power {
	switch {
	case alpha <= steepAlpha:
		return power{0, float32(1 / alpha), 1}
	case math.IsInf(alpha, 1):
		return power{steepShift, 0, 0}
	}
	return power{steepShift, float32(1 / min(alpha, sharpestAlpha)), 0}
}

func (p power) steep() bool { return p.one == 0 }

const (
	quantileBits = 12
	noiseBlock   = 16 // factors made from one vector of hashes
	noiseChunk   = 2048
)

type quantileTable [1 << quantileBits]float32

// quantiles holds -log2(E) at the midpoints of 4096 equal shares, centred on 0.
var quantiles = func() (table quantileTable) {
	for i := range table {
		table[i] = float32(-math.Log2(-math.Log((float64(i)+0.5)/float64(len(table)))) - 5)
	}
	return table
}()

// Noise is the stream of factors for one pass. Factor k depends only on the
// key, α and k, so it does not matter in what portions they are made.
type Noise struct {
	key     uint64
	power   power
	buffer  []float32
	first   int // the stream position of buffer[0]
	next    int // the index in buffer of the next factor
	portion int

	// While α stays the same, its powers of all quantiles are worth keeping.
	// They are computed only after the stream has used more than that costs.
	powers       quantileTable
	powersAreFor power
	usedAtAlpha  int
}

// Start begins the stream of a pass. Alpha must be at least MinAlpha. If it is
// infinite, ties go to the first candidate.
func (n *Noise) Start(key uint64, alpha float64) {
	// The last pass is the best guess of how many factors this one needs.
	used := n.first + n.next
	n.portion = min(used+noiseBlock, noiseChunk)
	power := powerFor(alpha)
	n.usedAtAlpha += used
	if power != n.power {
		n.usedAtAlpha = 0
	} else if n.usedAtAlpha > 2*len(quantiles) && n.powersAreFor != power {
		n.powers, n.powersAreFor = quantiles, power
		raise(n.powers[:], power)
	}
	n.key, n.power = key, power
	n.buffer = n.buffer[:0]
	n.first = 0
	n.next = 0
}

// take returns the next count factors, followed by readable memory.
func (n *Noise) take(count int) []float32 {
	if n.next+count > len(n.buffer) {
		n.refill(count)
	}
	n.next += count
	return n.buffer[n.next-count : n.next]
}

func (n *Noise) refill(count int) {
	position := n.first + n.next
	n.next = position % noiseBlock
	n.first = position - n.next
	size := (n.next + max(count, n.portion) + noiseBlock) &^ (noiseBlock - 1)
	n.portion = min(max(2*noiseBlock, position/4), noiseChunk)
	n.buffer = Resize(n.buffer, max(size, noiseChunk+2*noiseBlock)+Padding)[:size]
	counter, salt := uint32(n.key)+uint32(n.first/2)*weyl, uint32(n.key>>32)
	if n.powersAreFor == n.power {
		pick(n.buffer, &n.powers, counter, salt)
	} else {
		pick(n.buffer, &quantiles, counter, salt)
		raise(n.buffer, n.power)
	}
}

// The hash is Chris Wellons's lowbias32 over a Weyl sequence, with half of the
// key added midway so that the streams of two passes never overlap.
const (
	weyl  = 0x9e3779b9
	hash1 = 0x7feb352d
	hash2 = 0x846ca68b
)

// pickGeneric fills factors with random entries of the table.
func pickGeneric(factors []float32, table *quantileTable, counter, salt uint32) {
	for ; len(factors) >= noiseBlock; factors = factors[noiseBlock:] {
		for lane := range noiseBlock / 2 {
			h := (counter^counter>>16)*hash1 + salt
			h = (h ^ h>>15) * hash2
			h ^= h >> 16
			factors[lane] = table[h>>(32-quantileBits)]
			factors[lane+noiseBlock/2] = table[h&(1<<quantileBits-1)]
			counter += weyl
		}
	}
}

// raiseGeneric applies a power to each value.
func raiseGeneric(values []float32, p power) {
	for i, value := range values {
		values[i] = exp2(float32((value+p.shift)*p.exponent), p.one)
	}
}

// Adding rounder leaves a float32 no fraction, and its integer in the low bits.
const rounder = 3 << 22

// exp2Terms fit 2^f − 1 on [-1/2, 1/2] to a relative error of 4e-6.
var exp2Terms = [4]float32{0.00958285304, 0.0559064247, 0.240240986, 0.693124193}

// exp2 returns 2^y if one is 1, and 2^y − 1 if it is 0 and y is within ±1/2.
// It rounds after every operation, as the assembly does: the conversions
// forbid the compiler to fuse a multiplication with an addition.
func exp2(y, one float32) float32 {
	rounded := y + rounder
	f := y - (rounded - rounder)
	p := float32(exp2Terms[0]*f) + exp2Terms[1]
	p = float32(p*f) + exp2Terms[2]
	p = float32(p*f) + exp2Terms[3]
	p = float32(p*f) + one
	return math.Float32frombits(math.Float32bits(p) + math.Float32bits(rounded)<<23)
}
