package search

// Tree is a node of a tree of classes. An instance goes to Low if its feature is
// at most the threshold.
type Tree struct {
	// Finalist is the best for the node's instances. In a Region it is nil where
	// the incumbent stays.
	Finalist *Finalist
	// Proved says that the guard has confirmed a leaf's gain.
	Proved bool

	Feature   string
	Threshold float64
	Low, High *Tree // nil at a leaf

	niche *niche // that bred its finalists, if evidence made the tree
	// ranking lists a leaf's entrants of the closing race, the best first.
	ranking []*Finalist
}

func (t *Tree) isLow(in *Instance) bool { return in.Features[t.Feature] <= t.Threshold }

func (t *Tree) child(in *Instance) *Tree {
	if t.isLow(in) {
		return t.Low
	}
	return t.High
}

func (t *Tree) leaf(in *Instance) *Tree {
	for t.Low != nil {
		t = t.child(in)
	}
	return t
}

// reaches returns the test of whether an instance ends in a leaf.
func (t *Tree) reaches(leaf *Tree) func(*Instance) bool {
	return func(in *Instance) bool { return t.leaf(in) == leaf }
}

// usesOnPath tells whether a finalist leads at any node that the instance passes.
func (t *Tree) usesOnPath(in *Instance, finalist *Finalist) bool {
	return t != nil && (t.Finalist == finalist || t.child(in).usesOnPath(in, finalist))
}

func (t *Tree) choice(in *Instance) Algorithm { return t.leaf(in).Finalist.choice(in) }

// Leaves lists the classes, from low to high. A nil tree has none.
func (t *Tree) Leaves() []*Tree {
	switch {
	case t == nil:
		return nil
	case t.Low == nil:
		return []*Tree{t}
	}
	return append(t.Low.Leaves(), t.High.Leaves()...)
}
