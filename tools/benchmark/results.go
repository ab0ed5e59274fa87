package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
)

const timedSuffix = " timed"

func (b budget) String() string {
	if b.isTimed {
		return fmt.Sprint(b.runs, timedSuffix)
	}
	return fmt.Sprint(b.runs)
}

// attempt names one tuning.
type attempt struct {
	target, tuner string
	budget        budget
	seed          int
}

// results are the qualities of attempts. New ones are added to a file at once, so that
// nothing is computed twice.
type results struct {
	mu      sync.Mutex
	quality map[attempt]float64
	file    string
}

// readResults reads some files, and adds to the last.
func readResults(files []string) (*results, error) {
	r := &results{quality: map[attempt]float64{}, file: files[len(files)-1]}
	for _, name := range files {
		file, err := os.Open(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		reader := csv.NewReader(file)
		reader.FieldsPerRecord = 5
		reader.Comment = '#'
		rows, err := reader.ReadAll()
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for _, row := range rows {
			count, isTimed := strings.CutSuffix(row[2], timedSuffix)
			runs, errRuns := strconv.Atoi(count)
			seed, errSeed := strconv.Atoi(row[3])
			quality, errQuality := strconv.ParseFloat(row[4], 64)
			if errors.Join(errRuns, errSeed, errQuality) != nil {
				return nil, fmt.Errorf("%s: the row %v needs three numbers at its end", name, row)
			}
			r.quality[attempt{row[0], row[1], budget{runs, isTimed}, seed}] = quality
		}
	}
	return r, nil
}

// checkDefault refuses a target that is not the one of the known results, such as another version of a solver.
func (r *results) checkDefault(target string, quality float64) error {
	const tolerance = 1e-6 // the files have seven digits
	untuned := attempt{target: target, tuner: "default"}
	known, isKnown := r.quality[untuned]
	if !isKnown {
		return r.add(untuned, quality)
	}
	if math.Abs(quality-known) > tolerance*math.Abs(known) {
		return fmt.Errorf("%s: its default costs %.7g here and %.7g in the known results, so they do not compare; "+
			"install the version that they name, or measure all tuners again with --results FILE", target, quality, known)
	}
	return nil
}

func (r *results) add(a attempt, quality float64) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.quality[a] = quality
	file, err := os.OpenFile(r.file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "%s,%s,%v,%d,%.7g\n", a.target, a.tuner, a.budget, a.seed, quality)
	return errors.Join(err, file.Close())
}
