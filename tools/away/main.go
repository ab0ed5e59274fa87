// Command away writes families of projects that no shipped policy is tuned on, a folder for
// each, so that rcptune bench can judge the policies away from home.
//
//	go run ./tools/away --out away
package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/atomicfile"
)

func main() {
	out := flag.String("out", "away", "folder to write to")
	seed := flag.Uint64("seed", 1, "of the random choices")
	flag.Parse()
	if err := write(*out, *seed); err != nil {
		fmt.Fprintln(os.Stderr, "away:", err)
		os.Exit(1)
	}
}

func write(folder string, seed uint64) error {
	for number, f := range families {
		d := dice{rand.New(rand.NewPCG(seed, uint64(number)))}
		for i := range f.count {
			project, err := f.generate(d)
			if err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			}
			data, err := project.Encode(instance.JSON)
			if err != nil {
				return err
			}
			if err := atomicfile.Write(filepath.Join(folder, f.name, fmt.Sprintf("%s%03d.json", f.name, i+1)), data); err != nil {
				return err
			}
		}
	}
	return nil
}
