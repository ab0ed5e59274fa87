package kernel

import "math"

// A draw with P(i) ∝ base(i)^α is run as a race: each candidate multiplies its
// base by its own E^(-1/α), E being exponential, and the largest product wins.
// The factors do not depend on the candidates, so they are made in bulk, and the
// draw itself needs no power and no sum.

// Outside this range of α the factors overflow float32, or crowd too close to 1.
const (
	MinAlpha = 0.1
	MaxAlpha = 256
)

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
	key      uint64
	exponent float32 // 1/α
	buffer   []float32
	first    int // the stream position of buffer[0]
	next     int // the index in buffer of the next factor
	portion  int

	// While α stays the same, its powers of all quantiles are worth keeping.
	// They are computed only after the stream has used more than that costs.
	powers       quantileTable
	powersAreFor float32
	usedAtAlpha  int
}

// Start begins the stream of a pass. Alpha must be from MinAlpha to MaxAlpha.
func (n *Noise) Start(key uint64, alpha float64) {
	// The last pass is the best guess of how many factors this one needs.
	used := n.first + n.next
	n.portion = min(used+noiseBlock, noiseChunk)
	exponent := float32(1 / alpha)
	if n.usedAtAlpha += used; exponent != n.exponent {
		n.usedAtAlpha = 0
	} else if n.usedAtAlpha > 2*len(quantiles) && n.powersAreFor != exponent {
		n.powers, n.powersAreFor = quantiles, exponent
		raise(n.powers[:], exponent)
	}
	n.key, n.exponent = key, exponent
	n.buffer, n.first, n.next = n.buffer[:0], 0, 0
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
	if n.powersAreFor == n.exponent {
		pick(n.buffer, &n.powers, counter, salt)
	} else {
		pick(n.buffer, &quantiles, counter, salt)
		raise(n.buffer, n.exponent)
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

// raiseGeneric replaces each value v with 2^(v × exponent).
func raiseGeneric(values []float32, exponent float32) {
	for i, value := range values {
		values[i] = exp2(float32(value * exponent))
	}
}

// Adding rounder leaves a float32 no fraction, and its integer in the low bits.
const rounder = 3 << 22

// exp2Terms fit 2^f on [-1/2, 1/2] to a relative error of 4e-6.
var exp2Terms = [5]float32{0.00958285304, 0.0559064247, 0.240240986, 0.693124193, 1}

// exp2 rounds after every operation, as the assembly does: the conversions
// forbid the compiler to fuse a multiplication with an addition.
func exp2(y float32) float32 {
	rounded := y + rounder
	f := y - (rounded - rounder)
	p := float32(exp2Terms[0]*f) + exp2Terms[1]
	p = float32(p*f) + exp2Terms[2]
	p = float32(p*f) + exp2Terms[3]
	p = float32(p*f) + exp2Terms[4]
	return math.Float32frombits(math.Float32bits(p) + math.Float32bits(rounded)<<23)
}
