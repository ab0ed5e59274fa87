package process

import (
	"os"
	"strconv"
	"time"
)

// CanMeasure tells whether this system shows what a running program uses.
const CanMeasure = true

func (f *family) usage() (total usage) {
	const (
		// Among the fields after the name: its own times and its finished children's, and its pages.
		firstTime, lastTime, resident = 11, 14, 21
		clockTick                     = 10 * time.Millisecond
	)
	for _, pid := range f.members() {
		fields := statusOf(strconv.Itoa(pid))
		if len(fields) <= resident {
			continue // it has just ended
		}
		for _, field := range fields[firstTime : lastTime+1] {
			ticks, _ := strconv.ParseInt(field, 10, 64) // the kernel writes numbers
			total.processor += time.Duration(ticks) * clockTick
		}
		pages, _ := strconv.ParseInt(fields[resident], 10, 64)
		total.memory += pages * int64(os.Getpagesize())
	}
	return total
}
