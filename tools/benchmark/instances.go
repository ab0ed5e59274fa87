package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// The real solvers' instances are small enough for a run to take a few milliseconds.

func dimacs(variables int, clauses [][]int) string {
	var file strings.Builder
	fmt.Fprintln(&file, "p cnf", variables, len(clauses))
	for _, clause := range clauses {
		fmt.Fprintln(&file, strings.Trim(fmt.Sprint(clause), "[]"), 0)
	}
	return file.String()
}

// randomFormula is 3-SAT at its hardest ratio of clauses.
func randomFormula(rng *rand.Rand) string {
	const hardestRatio = 4.3
	variables := 65 + rng.IntN(25)
	clauses := make([][]int, int(hardestRatio*float64(variables)))
	for c := range clauses {
		for _, v := range rng.Perm(variables)[:3] {
			clauses[c] = append(clauses[c], (v+1)*(1-2*rng.IntN(2)))
		}
	}
	return dimacs(variables, clauses)
}

// colouringFormula asks for four colours of a random graph that is just too dense for that.
func colouringFormula(rng *rand.Rand) string {
	const colours, edgesPerVertex = 4, 4
	vertices := 25 + rng.IntN(15)
	has := func(vertex, colour int) int { return vertex*colours + colour + 1 }
	clauses := make([][]int, vertices)
	for vertex := range vertices {
		for colour := range colours {
			clauses[vertex] = append(clauses[vertex], has(vertex, colour))
		}
	}
	for range edgesPerVertex * vertices {
		ends := rng.Perm(vertices)
		for colour := range colours {
			clauses = append(clauses, []int{-has(ends[0], colour), -has(ends[1], colour)})
		}
	}
	return dimacs(vertices*colours, clauses)
}

// pigeonFormula has one pigeon too many, each of which fits only some of the holes.
func pigeonFormula(rng *rand.Rand) string {
	const fitting = 4
	holes := 7 + rng.IntN(3)
	inHole := make([][]int, holes)
	var clauses [][]int
	variables := 0
	for range holes + 1 {
		var somewhere []int
		for _, hole := range rng.Perm(holes)[:fitting] {
			variables++
			somewhere = append(somewhere, variables)
			for _, other := range inHole[hole] {
				clauses = append(clauses, []int{-other, -variables})
			}
			inHole[hole] = append(inHole[hole], variables)
		}
		clauses = append(clauses, somewhere)
	}
	return dimacs(variables, clauses)
}

// knapsackProgramme has a few limits, profits that follow the weights, and some items that exclude each other.
func knapsackProgramme(rng *rand.Rand) string {
	const limits = 2
	items := 14 + rng.IntN(6)
	profits := make([]int, items)
	var rows []string
	for range limits {
		weights, total := make([]int, items), 0
		for item := range weights {
			weights[item] = 5 + rng.IntN(56)
			total += weights[item]
			profits[item] += weights[item] + rng.IntN(20)
		}
		rows = append(rows, fmt.Sprint(weightedSum(weights), " <= ", total/3))
	}
	for range items {
		pair := rng.Perm(items)
		rows = append(rows, fmt.Sprintf("x%d + x%d <= 1", pair[0], pair[1]))
	}
	var binary []string
	for item := range items {
		binary = append(binary, fmt.Sprint("x", item))
	}
	return fmt.Sprintf("Maximize\n%s\nSubject To\n%s\nBinary\n%s\nEnd\n", weightedSum(profits), strings.Join(rows, "\n"), strings.Join(binary, " "))
}

func weightedSum(factors []int) string {
	var terms []string
	for item, factor := range factors {
		terms = append(terms, fmt.Sprint(factor, " x", item))
	}
	return strings.Join(terms, " + ")
}
