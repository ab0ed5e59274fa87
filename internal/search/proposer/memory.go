package proposer

// Memory is what a proposer of probes knows. It implements Tell.
type Memory struct {
	// Setup's start follows the winners of the study's own races.
	Setup
	Evidence *Evidence
}

// NewMemory returns a memory with no result.
func NewMemory(setup Setup) Memory { return Memory{setup, NewEvidence(setup.Space.Dimensions)} }

// Tell implements Proposer.
func (m *Memory) Tell(result Result) {
	if result.Replaces != nil {
		m.Start = result.Params
	}
	if result.Test == Probe || result.Test == Pair {
		m.Evidence.Add(result)
	}
}

// Part returns a copy without the single runs on other instances.
func (m *Memory) Part(has func(instance string) bool) Memory {
	return Memory{m.Setup, m.Evidence.Fork(has)}
}
