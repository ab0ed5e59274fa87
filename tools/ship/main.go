// Command ship makes the shipped policies afresh, on generated instances only.
//
// For each budget it runs some plans on a sample of projects, and lets a small tree choose rows
// among them. A study then tunes each row's plan on that row's projects, and the tree chooses again, on
// another sample. The studies are kept in a database, so the same command resumes.
//
//	go run ./tools/ship
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := ship(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "ship:", err)
		os.Exit(1)
	}
}

func ship(ctx context.Context) error {
	database := flag.String("db", "shipped.db", "keeps the studies")
	folder := flag.String("out", "policy/shipped", "folder to write to")
	spaces := flag.String("spaces", strings.Join(planspace.Names(), ","), "those to make")
	flag.Parse()

	db, err := store.Open(ctx, *database)
	if err != nil {
		return err
	}
	defer db.Close()
	runner := studies.Runner{Store: db, Evaluator: func(own []*instance.Instance) tuner.Evaluator { return tuner.NewLocal(own, 0) }}
	done := map[recipe]*rowMaker{} // two policies may share a recipe
	for name := range strings.SplitSeq(*spaces, ",") {
		p, err := makePolicy(ctx, runner, name, done)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := p.Write(filepath.Join(*folder, name+".json")); err != nil {
			return err
		}
	}
	return nil
}

func makePolicy(ctx context.Context, runner studies.Runner, name string, done map[recipe]*rowMaker) (*policy.Policy, error) {
	plans, err := planspace.Named(name)
	if err != nil {
		return nil, err
	}
	p := &policy.Policy{Name: name, Space: name, Trained: map[string]policy.Range{}, Provenance: &policy.Provenance{Seed: seed}}
	var table target.Table
	var rows []row
	var seen []*instance.Instance
	for i, r := range recipes[name] {
		if done[r] == nil {
			done[r] = &rowMaker{recipe: r, runner: runner}
			if done[r].rows, err = done[r].makeRows(ctx, rows); err != nil {
				return nil, err
			}
		}
		maker := done[r]
		rows = maker.rows
		for _, row := range rows {
			params := plans.At(r.budget).Adopt(row.params)
			own := target.Table{{Class: &policy.Class{Plan: plans.Plan(params), Params: params}}}
			table = append(table, own.Where(row.conditions).Within(policy.Budget, budgetRange(recipes[name], i))...)
		}
		seen = append(seen, maker.seen...)
		p.Provenance.Budgets = append(p.Provenance.Budgets, r.budget)
		p.Provenance.Trials += maker.trialsRun
		p.Provenance.MaxClasses = max(p.Provenance.MaxClasses, r.mostRows)
	}
	noteTraining(p, seen)
	return table.Into(p), nil
}

// budgetRange ends halfway to the neighbours, on a logarithmic scale. The rows for one pass serve only that,
// since their other passes were never tuned.
func budgetRange(all []recipe, i int) policy.Range {
	border := func(lower, upper recipe) float64 {
		if lower.budget == 1 {
			return 1
		}
		return math.Floor(math.Sqrt(float64(lower.budget * upper.budget)))
	}
	limit := policy.Range{Min: math.Inf(-1), Max: math.Inf(1)}
	if i > 0 {
		limit.Min = border(all[i-1], all[i])
	}
	if i+1 < len(all) {
		limit.Max = border(all[i], all[i+1])
	}
	return limit
}
