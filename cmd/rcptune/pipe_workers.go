package main

import (
	"sync"

	processes "github.com/rcptune/rcptune/internal/program/process"
)

// workerNews tells of a process in which the caller runs its function.
type workerNews struct {
	Leader   int    `json:"leader"`
	Mark     string `json:"mark"`
	HasEnded bool   `json:"ended"`
}

// pipeWorkers ends those processes, and all that they have started. The caller cannot, if it is killed.
type pipeWorkers struct {
	mu     sync.Mutex
	ends   map[string]func() // by mark
	ending sync.WaitGroup
}

func (w *pipeWorkers) note(news workerNews) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ends == nil {
		w.ends = map[string]func(){}
	}
	if !news.HasEnded {
		w.ends[news.Mark] = processes.Adopt(news.Leader, news.Mark)
	} else if end := w.ends[news.Mark]; end != nil {
		delete(w.ends, news.Mark)
		w.ending.Go(end)
	}
}

func (w *pipeWorkers) endAll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, end := range w.ends {
		w.ending.Go(end)
	}
	clear(w.ends)
	w.ending.Wait()
}
