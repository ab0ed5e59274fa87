package program

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/policy"
)

// Features returns those of each instance: the project's, if all are projects, and
// the columns of a CSV table unless its name is empty.
func Features(instances []scenario.Instance, file string) ([]map[string]float64, error) {
	all := projectFeatures(instances)
	if file == "" {
		return all, nil
	}
	rows, err := readFeatures(file)
	if err != nil {
		return nil, err
	}
	for i, in := range instances {
		row, err := rowOf(rows, in)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		maps.Copy(all[i], row)
	}
	return all, nil
}

func projectFeatures(instances []scenario.Instance) (all []map[string]float64) {
	for range instances {
		all = append(all, map[string]float64{})
	}
	for i, in := range instances {
		set, err := instance.Load(in.Args[0])
		if err != nil || len(set.Instances) != 1 {
			for _, values := range all {
				clear(values)
			}
			break
		}
		f := features.Of(set.Instances[0])
		for _, name := range policy.FeatureNames() {
			all[i][name] = policy.Value(name, f, 0)
		}
	}
	return all
}

// rowOf finds an instance by its line in the list, or else by the longest ending of its
// path, with or without the extension.
func rowOf(rows map[string]map[string]float64, in scenario.Instance) (map[string]float64, error) {
	whole, _ := filepath.Abs(in.Args[0]) // without a working folder, the name will do
	names := []string{in.Name}
	for name, more := filepath.ToSlash(whole), true; more; _, name, more = strings.Cut(name, "/") {
		names = append(names, name, strings.TrimSuffix(name, path.Ext(name)))
	}
	for _, name := range names {
		if row := rows[path.Clean(name)]; row != nil {
			return row, nil
		}
	}
	return nil, fmt.Errorf("no row is named %s; the first column must name the instances", in.Name)
}

func readFeatures(file string) (map[string]map[string]float64, error) {
	source, err := text.ReadFile(file)
	if err != nil {
		return nil, err
	}
	reader, rows := csv.NewReader(strings.NewReader(source)), map[string]map[string]float64{}
	first, _, _ := strings.Cut(strings.TrimSpace(source), "\n")
	reader.Comma = slices.MaxFunc([]rune(",;\t"), func(a, b rune) int { return strings.Count(first, string(a)) - strings.Count(first, string(b)) })
	reader.FieldsPerRecord = -1
	var header []string
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		line, _ := reader.FieldPos(0)
		switch name := path.Clean(strings.ReplaceAll(cells[0], `\`, "/")); {
		case strings.Join(cells, "") == "":
		case header == nil:
			header, err = cells, checkHeader(cells[1:])
		case rows[name] != nil:
			err = fmt.Errorf("%s already has a row", name)
		default:
			rows[name], err = featureRow(header, cells, reader.Comma)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, line, err)
		}
	}
}

func checkHeader(names []string) error {
	for i, name := range names {
		if name == policy.Budget || name != "" && slices.Contains(names[:i], name) {
			return fmt.Errorf("the heading %q is repeated or reserved; rename it", name)
		}
	}
	if strings.Join(names, "") == "" {
		return errors.New("the first line must be the headings: the instance, and then each feature")
	}
	return nil
}

func featureRow(header, cells []string, separator rune) (map[string]float64, error) {
	if len(cells) != len(header) {
		return nil, fmt.Errorf("%d cells under %d headings", len(cells), len(header))
	}
	row := map[string]float64{}
	for i := 1; i < len(cells); i++ {
		cell := cells[i]
		if separator == ';' {
			cell = strings.Replace(cell, ",", ".", 1)
		}
		if value, err := strconv.ParseFloat(cell, 64); err == nil && header[i] != "" && math.Abs(value) < 1e300 {
			row[header[i]] = value
		} else if header[i]+cell != "" {
			return nil, fmt.Errorf("column %d, %q: %q must be a number under a heading", i+1, header[i], cells[i])
		}
	}
	return row, nil
}
