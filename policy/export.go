package policy

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"go/format"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/solver"
)

//go:embed templates
var templates embed.FS

// ExportFormats lists what Export can write.
func ExportFormats() []string {
	return []string{"csv", "markdown", "latex", "python", "cpp", "go", "cases", "schema"}
}

// Export returns the policy as a table, as a source file without dependencies,
// or as conformance cases. The format "schema" gives the JSON Schema of all
// policy files.
func (p *Policy) Export(to string) ([]byte, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if p.IsForProgram() && to != "schema" {
		return p.exportProgram(to)
	}
	switch to {
	case "csv":
		return p.passTable().CSV(), nil
	case "markdown":
		return fmt.Appendf(nil, "**Policy: %s.**\n\n%s", text.Markdown(p.Name), table.Of(p.Rows()).Markdown()), nil
	case "latex":
		return p.latex(), nil
	case "python", "cpp", "go":
		return p.code("policy", to)
	case "cases":
		cases, err := p.casesWithProject()
		if err != nil {
			return nil, err
		}
		return readable(cases)
	case "schema":
		return templates.ReadFile("templates/policy.schema.json")
	}
	return nil, fmt.Errorf("unknown format %q: choose one of %v", to, ExportFormats())
}

// latex gives the lookup and the plans a table each, since one page is too
// narrow for both.
func (p *Policy) latex() []byte {
	lookup, plans := table.New("budget", "projects", "class"), table.New("class", "alpha", "passes", "elite")
	listed := map[string]bool{}
	for _, row := range p.Rows() {
		if lookup.Add(row.Budget, row.When, row.Class); !listed[row.Class] {
			plans.Add(row.Class, row.Alpha, row.Passes, row.Elite)
		}
		listed[row.Class] = true
	}
	return append(p.floats(lookup, "the classes"), p.floats(plans, "their plans")...)
}

func (p *Policy) floats(t *table.Table, caption string) (floats []byte) {
	for _, page := range t.LaTeX() {
		floats = fmt.Appendf(floats, "\\begin{table}[htp]\n\\centering\n\\caption{Policy %s: %s}\n%s\\end{table}\n", text.LaTeX(p.Name), caption, page)
		caption = "continued"
	}
	return floats
}

// passTable has a row for each pass of each class, so that programs can read it.
func (p *Policy) passTable() *table.Table {
	t := table.New("policy", "class", "budget", "projects", "phase", "position", "scheme", "direction", "rule", "weighting",
		"epsilon", "delta", "m", "alpha_knots", "alpha_shape", "alpha_factor", "greedy", "justify", "rejustify", "tolerance",
		"heavy_first", "sorted", "learned")
	for _, region := range p.Regions() {
		plan := region.Class.Plan
		add := func(phase string, passes []solver.Pass, alpha solver.Course, greedy int) {
			for i, pass := range passes {
				// A cell holds the value in effect, and nothing where the pass has none.
				only := func(weighting solver.Weighting, value any) any {
					if pass.Weighting != weighting {
						return nil
					}
					return value
				}
				var m any = pass.M
				if pass.M == 0 {
					m = "sum of durations"
				}
				t.Add(p.Name, region.Class.Name, region.conditions(Budget), region.conditions(FeatureNames()...), phase, i+1,
					pass.Scheme, pass.Direction, pass.Rule, pass.Weighting, only(solver.RBRS, pass.Epsilon), only(solver.MRBRS, pass.Delta), only(solver.BRSAVT, m),
					strings.Trim(fmt.Sprint(alpha.Knots), "[]"), alpha.Shape, cmp.Or(pass.AlphaFactor, 1), greedy, pass.Justify, pass.Rejustify, cmp.Or(pass.Tolerance, math.Inf(1)),
					pass.HeavyFirst, pass.Sorted, describeWeights(plan, pass))
			}
		}
		add("sampling", plan.Passes, plan.Alpha, plan.Greedy)
		if plan.Elite != nil {
			add("elite", plan.Elite.Passes, plan.Elite.Alpha, 0)
		}
	}
	return t
}

// flatNode is a node of the tree as the code exports hold it: in an array.
type flatNode struct {
	Feature          string
	Threshold        float64
	Low, High, Class int // Class is −1 at a split
}

func (p *Policy) flatten(node *Node, nodes []flatNode) []flatNode {
	at := len(nodes)
	class := slices.IndexFunc(p.Classes, func(c Class) bool { return c.Name == node.Class })
	nodes = append(nodes, flatNode{Feature: node.Feature, Threshold: node.Threshold, Class: class})
	if class < 0 {
		nodes = p.flatten(node.Low, nodes)
		nodes[at].Low, nodes[at].High = at+1, len(nodes)
		nodes = p.flatten(node.High, nodes)
	}
	return nodes
}

// code renders the template of a kind of policy in a language.
func (p *Policy) code(kind, language string) ([]byte, error) {
	switch language {
	case "python":
		return p.render(kind+".py.tmpl", strconv.QuoteToASCII, "math.inf")
	case "cpp":
		return p.render(kind+".hpp.tmpl", quoteCpp, "kInfinity")
	}
	source, err := p.render(kind+".go.tmpl", strconv.QuoteToASCII, "math.Inf(1)")
	if err != nil {
		return nil, err
	}
	return format.Source(source)
}

// render fills a code template. Users' text enters only through quote.
func (p *Policy) render(name string, quote func(string) string, infinity string) ([]byte, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"quote":  func(value any) string { return quote(fmt.Sprint(value)) },
		"inf":    func() float64 { return math.Inf(1) },
		"plain":  plain,
		"python": inPython,
		"real": func(value any) string {
			number, ok := value.(float64)
			if !ok {
				number = float64(value.(solver.Alpha))
			}
			if math.IsInf(number, 1) {
				return infinity
			}
			literal := strconv.FormatFloat(number, 'g', -1, 64)
			if !strings.ContainsAny(literal, ".e") {
				literal += ".0"
			}
			return literal
		},
		"json": func(value any) (string, error) {
			data, err := readable(value) // a plan holds no user's text, null or false
			return strings.NewReplacer("\n", "\n    ", ": true", ": True").Replace(string(bytes.TrimSpace(data))), err
		},
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err = t.Execute(&b, map[string]any{"Name": p.Name, "Space": p.Space, "Features": p.Features, "Classes": p.Classes, "Nodes": p.flatten(p.Tree, nil), "HasLiterals": p.hasLiterals()})
	return b.Bytes(), err
}

// quoteCpp uses octal escapes, which end after three digits; hexadecimal ones
// would swallow a following letter.
func quoteCpp(s string) string {
	var b strings.Builder
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || strings.IndexByte(`"\?`, c) >= 0 {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}
