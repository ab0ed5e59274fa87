package config

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

// Study is a policy that the daemon keeps current.
type Study struct {
	Name           string            `yaml:"name"`
	Instances      []string          `yaml:"instances"`
	Scenario       string            `yaml:"scenario"`
	Features       string            `yaml:"features"`
	Generated      int               `yaml:"generated"`
	Family         string            `yaml:"family"`
	Bounds         []string          `yaml:"bounds"`
	From           string            `yaml:"from"`
	Set            map[string]string `yaml:"set"`
	Range          map[string]string `yaml:"range"`
	OnNewInstances bool              `yaml:"on_new_instances"`
	Schedule       string            `yaml:"schedule"`
	Timezone       string            `yaml:"timezone"`
	Space          string            `yaml:"space"`
	Budgets        []int             `yaml:"budgets"`
	Seed           *uint64           `yaml:"seed"`
	Width          int               `yaml:"width"`
	MaxClasses     int               `yaml:"max_classes"`
	Trials         int               `yaml:"trials"`
	Time           time.Duration     `yaml:"time"`
	Out            string            `yaml:"out"`

	// Start is the policy that From names, if it names one.
	Start  *policy.Policy
	ranges map[string]policy.Range
}

// Settings returns the study's settings for the tuner.
func (s Study) Settings() tuner.Settings {
	return tuner.Settings{
		Space: s.Space, Budgets: s.Budgets, Seed: *s.Seed, Width: s.Width, MaxClasses: s.MaxClasses,
		FromNothing: s.From == studies.FromNothing, Set: s.Set, Ranges: s.ranges,
	}
}

func (r *reader) checkStudy(s *Study, at string) {
	if err := studies.CheckName(s.Name); err != nil {
		r.fault(at+"name", "%v", err)
	} else if strings.Trim(s.Name, "./") == "" {
		r.fault(at+"name", "%q cannot be part of a web address", s.Name)
	}
	r.checkPaths(s.Instances, at+"instances")
	r.checkPaths(s.Bounds, at+"bounds")
	r.checkStart(s, at)
	r.checkScenario(s, at)
	if s.Family != "" && (s.Instances != nil || !slices.Contains(families.Names(), s.Family)) {
		r.fault(at+"family", "give one of %s, and no instances", strings.Join(families.Names(), ", "))
	}
	if s.Instances != nil && s.Generated != 0 {
		r.fault(at+"generated", "give instances or generated, not both")
	}
	if s.Seed == nil {
		s.Seed = new(uint64(1))
	}
	// One setting at a time, so that each fault gets its own line.
	for _, part := range []struct {
		key      string
		settings tuner.Settings
	}{{"space", tuner.Settings{Space: s.Space}}, {"budgets", tuner.Settings{Budgets: s.Budgets}}, {"width", tuner.Settings{Width: s.Width}}, {"max_classes", tuner.Settings{MaxClasses: s.MaxClasses}}} {
		if _, err := part.settings.Normalised(); err != nil {
			r.fault(at+part.key, "%v", err)
		}
	}
	if _, err := time.LoadLocation(s.Timezone); err != nil {
		r.fault(at+"timezone", "%q is not a time zone such as Europe/Berlin", s.Timezone)
	} else if _, err := s.Timetable(); err != nil {
		r.fault(at+"schedule", "%v", err)
	}
	if s.Trials == 0 && s.Time == 0 && s.Scenario == "" {
		r.fault(at+"trials", "give a positive trials or time, such as time: 8h")
	}
	if s.Out == "" && !filepath.IsLocal(s.Name) {
		r.fault(at+"out", "give the policy file, since the study's name cannot be one")
	}
	s.Out = r.resolve(cmp.Or(s.Out, filepath.Join("policies", s.Name+".json")))
	if info, err := os.Stat(s.Out); err == nil && info.IsDir() {
		r.fault(at+"out", "%s is a folder", s.Out)
	}
}

// checkScenario also takes the scenario's seed and width, unless the study has its own.
func (r *reader) checkScenario(s *Study, at string) {
	if s.Features != "" {
		s.Features = r.resolve(s.Features)
	}
	if s.Scenario == "" {
		if s.Features != "" {
			r.fault(at+"features", "it needs a scenario")
		}
		return
	}
	for _, key := range []string{"instances", "generated", "family", "bounds", "from", "set", "range", "space", "budgets"} {
		if r.lines[at+key] > 0 {
			r.fault(at+key, "it is for rcptune's own sampler, and does not go with a scenario")
		}
	}
	s.Scenario = r.resolve(s.Scenario)
	task, err := program.Load(scenario.Source{File: s.Scenario}, s.Features)
	if err != nil {
		r.fault(at+"scenario", "%v", err)
		return
	}
	if s.Width = cmp.Or(s.Width, task.Width()); s.Seed == nil && task.Seed != 0 {
		s.Seed = &task.Seed
	}
}

func (r *reader) checkPaths(paths []string, key string) {
	for i, path := range paths {
		paths[i] = r.resolve(path)
		if _, err := os.Stat(paths[i]); err != nil {
			r.fault(key, "%v", err)
		}
	}
}

// checkStart checks where a study starts from, and how its space is restricted.
func (r *reader) checkStart(s *Study, at string) {
	var err error
	if s.From != "" && s.From != studies.FromNothing {
		if s.Start, err = studies.ReadPolicy(s.From, r.resolve(s.From)); err != nil {
			r.fault(at+"from", "%v", err)
		} else if s.Start.IsForProgram() {
			r.fault(at+"from", "it configures another program")
		}
	}
	if _, err := (tuner.Settings{Space: s.Space}).Normalised(); err != nil {
		return // that has a fault of its own
	}
	s.ranges = map[string]policy.Range{}
	for _, name := range slices.Sorted(maps.Keys(s.Range)) {
		if s.ranges[name], err = studies.ParseRange(s.Range[name]); err == nil {
			_, err = tuner.Settings{Space: s.Space, Ranges: map[string]policy.Range{name: s.ranges[name]}}.Normalised()
		}
		if err != nil {
			delete(s.ranges, name)
			r.fault(at+"range."+name, "%v", err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Set)) {
		if _, err := (tuner.Settings{Space: s.Space, Ranges: s.ranges, Set: map[string]string{name: s.Set[name]}}).Normalised(); err != nil {
			r.fault(at+"set."+name, "%v", err)
		}
	}
}
