package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/text"
)

// ConfigSpace, which SMAC3 uses, saves a space as JSON or as YAML. One parser reads both.

var configSpaceKey = regexp.MustCompile(`(?m)"hyperparameters"\s*:|^hyperparameters:`)

func isConfigSpace(path string) bool {
	source, _ := text.ReadFile(path) // whoever reads the file reports its faults
	return configSpaceKey.MatchString(source)
}

type hyperparameter struct {
	Type, Name        string
	Lower, Upper, Q   string // as written, since a whole number may be beyond a float64
	Log               bool
	Choices, Sequence []yaml.Node
	Value             yaml.Node
	Weights           []float64
	DefaultValue      yaml.Node `yaml:"default_value"`
	Default           yaml.Node // its name before version 1
}

// pythonText writes a value as Python would, which is how SMAC passes it on.
func pythonText(node yaml.Node) string {
	switch node.ShortTag() {
	case "!!null":
		return "None"
	case "!!bool":
		return strings.ToUpper(node.Value[:1]) + strings.ToLower(node.Value[1:])
	}
	return node.Value
}

func pythonTexts(nodes []yaml.Node) (texts []string) {
	for _, node := range nodes {
		texts = append(texts, pythonText(node))
	}
	return texts
}

func (s *Space) readConfigSpace(path string) error {
	source, err := text.ReadFile(path)
	if err != nil {
		return err
	}
	var file struct{ Hyperparameters, Conditions, Forbiddens []yaml.Node }
	if err := yaml.Unmarshal([]byte(source), &file); err != nil {
		return locateYAML(path, err)
	}
	s.defaults = space.Params{}
	if err := eachNode(path, file.Hyperparameters, s.readHyperparameter); err != nil {
		return err
	}
	if err := eachNode(path, file.Conditions, s.readConfigSpaceCondition); err != nil {
		return err
	}
	return eachNode(path, file.Forbiddens, s.readConfigSpaceForbidden)
}

// eachNode adds the file and line to a fault.
func eachNode(path string, nodes []yaml.Node, read func(place string, node yaml.Node) error) error {
	for _, node := range nodes {
		place := fmt.Sprintf("%s:%d", path, node.Line)
		var mismatch *yaml.TypeError
		if err := read(place, node); errors.As(err, &mismatch) {
			return locateYAML(path, mismatch)
		} else if err != nil {
			return fmt.Errorf("%s: %w", place, err)
		}
	}
	return nil
}

var yamlFault = regexp.MustCompile(`line (\d+): (.*)`)

func locateYAML(path string, err error) error {
	if match := yamlFault.FindStringSubmatch(err.Error()); match != nil {
		return fmt.Errorf("%s:%s: this is not as ConfigSpace writes it: %s", path, match[1], match[2])
	}
	return fmt.Errorf("%s:1: this is not as ConfigSpace writes it: %w", path, err)
}

func (s *Space) readHyperparameter(place string, node yaml.Node) error {
	var h hyperparameter
	if err := node.Decode(&h); err != nil {
		return err
	}
	if h.Name == "" {
		return errors.New("a hyperparameter has no name")
	}
	p := &parameter{Dimension: space.Dimension{Name: h.Name}, prefix: "-" + h.Name + " ", place: place, isVerbatim: true}
	if err := cmp.Or(h.describe(p), s.add(p)); err != nil {
		return fmt.Errorf("%s: %w", h.Name, err)
	}
	value := h.defaultOf(p)
	if err := p.check(value, p.Low, p.High); err != nil {
		return fmt.Errorf("the default of %w", err)
	}
	s.defaults[p.Name] = value
	s.source = append(s.source, p.describe())
	if h.Weights != nil || strings.HasPrefix(h.Type, "normal") || strings.HasPrefix(h.Type, "beta") {
		s.notes = append(s.notes, fmt.Sprintf("%s: the prior of %s is not used; the search begins at its default", place, h.Name))
	}
	return nil
}

func (h hyperparameter) describe(p *parameter) error {
	switch h.Type {
	case "categorical":
		return p.setChoices(pythonTexts(h.Choices))
	case "ordinal":
		p.Ordered = true
		return p.setChoices(pythonTexts(h.Sequence))
	case "constant", "unparametrized":
		if h.Value.IsZero() {
			return errors.New("it has no value")
		}
		return p.setChoices([]string{pythonText(h.Value)})
	case "uniform_float", "normal_float", "beta_float", "uniform_int", "normal_int", "beta_int":
		p.Low = rexpr.Number(h.Lower)
		p.High = rexpr.Number(h.Upper)
		p.Grid = rexpr.Number(cmp.Or(h.Q, "0"))
		p.Log = h.Log
		p.Integer = strings.HasSuffix(h.Type, "_int")
		p.noteLargeBounds(h.Lower, h.Upper)
		return p.checkRange()
	}
	return fmt.Errorf("the type %q is not supported", h.Type)
}

// defaultOf falls back on the first choice or the middle of the range, as ConfigSpace does.
func (h hyperparameter) defaultOf(p *parameter) any {
	given := h.DefaultValue
	if given.IsZero() {
		given = h.Default
	}
	switch written := pythonText(given); {
	case given.IsZero() || written == "None" && !p.hasChoice(written):
		own := space.Dimensions{p.Dimension}
		return own.Params(own.Middle())[p.Name]
	case p.Choices != nil:
		return written
	}
	return rexpr.Number(given.Value)
}
