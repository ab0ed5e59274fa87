package solver

// The rules WCS, ACS and IRSM weigh each pair of candidates: how long must one
// wait if the other starts now?

func (p *parallelScheme) worstCaseSlack(values []float64) {
	waits := p.WorstWaits(p.Network)
	for at, j := range p.Candidates {
		values[at] = p.priorities.values[j] - float64(p.Now+waits[at])
	}
}

func (p *parallelScheme) averageCaseSlack(values []float64) {
	for at, j := range p.Candidates {
		total := 0
		for _, i := range p.Candidates {
			if i != j {
				total += p.Wait(p.Network, i, j)
			}
		}
		// One division of whole numbers, so that equal slacks tie exactly.
		others := len(p.Candidates) - 1
		values[at] = float64((int(p.priorities.values[j])-p.Now)*others-total) / float64(others)
	}
}

// imposedDelay is the IRSM value: how far starting a candidate would push
// another past its latest start.
func (p *parallelScheme) imposedDelay(values []float64) {
	for at, j := range p.Candidates {
		values[at] = 0
		for _, i := range p.Candidates {
			if i != j {
				values[at] = max(values[at], float64(p.Now+p.Wait(p.Network, j, i))-p.priorities.values[i])
			}
		}
	}
}
