// Package config reads the daemon's configuration.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/internal/text"
)

// Config is a checked configuration, with its defaults filled in and its paths
// made absolute.
type Config struct {
	Database  string        `yaml:"database"`
	Listen    string        `yaml:"listen"`
	Token     string        `yaml:"token"`
	TokenFile string        `yaml:"token_file"`
	Cores     int           `yaml:"cores"`
	NoWork    bool          `yaml:"no_work"`
	Settle    time.Duration `yaml:"settle"`
	Rescan    time.Duration `yaml:"rescan"`
	Studies   []Study       `yaml:"studies"`
}

const defaultListen = "127.0.0.1:8642"

// Load reads and checks a file. Its error lists every fault with its line.
func Load(path string) (*Config, error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	c := &Config{Database: "rcptune.db", Listen: defaultListen, Settle: 5 * time.Second, Rescan: 4 * time.Second}
	r := reader{path: path, folder: folder, lines: map[string]int{}}
	if r.read(source, c) {
		r.check(c)
	}
	if r.faults != nil {
		return nil, errors.Join(r.faults...)
	}
	return c, nil
}

func (r *reader) resolve(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(r.folder, path)
}

func (r *reader) check(c *Config) {
	switch {
	case c.Database == "" || strings.Contains(c.Database, "://") && !dsn.IsPostgres(c.Database):
		r.fault("database", "give a file name or a postgres:// URL")
	case !dsn.IsPostgres(c.Database):
		c.Database = r.resolve(c.Database)
		if c.NoWork {
			r.fault("no_work", "only a PostgreSQL database has other workers")
		}
	}
	if c.Settle == 0 {
		r.fault("settle", "must be positive")
	}
	if c.Rescan == 0 {
		r.fault("rescan", "must be positive")
	}
	r.checkAccess(c)
	if len(c.Studies) == 0 {
		r.fault("studies", "give at least one study")
	}
	taken := map[string]string{c.Database: "the database", r.resolve(filepath.Base(r.path)): "the configuration"}
	if c.TokenFile != "" {
		taken[r.resolve(c.TokenFile)] = "the token's file"
	}
	for i := range c.Studies {
		s, at := &c.Studies[i], fmt.Sprintf("studies[%d].", i)
		r.checkStudy(s, at)
		// Scanning would open and close the file, which drops SQLite's locks on it.
		if slices.ContainsFunc(s.Instances, func(folder string) bool { return strings.HasPrefix(c.Database, folder+string(filepath.Separator)) }) {
			r.fault(at+"instances", "the database must not lie inside a folder of instances")
		}
		if slices.ContainsFunc(c.Studies[:i], func(other Study) bool { return other.Name == s.Name }) {
			r.fault(at+"name", "another study is named %q", s.Name)
		} else {
			r.checkOutputs(s, at, taken)
		}
	}
}

func (r *reader) checkAccess(c *Config) {
	if c.TokenFile != "" {
		token, err := text.ReadFile(r.resolve(c.TokenFile))
		if err != nil || c.Token != "" || strings.TrimSpace(token) == "" {
			r.fault("token_file", "%v", cmp.Or(err, errors.New("it must hold the token, and be the only one given")))
			return
		}
		c.Token = strings.TrimSpace(token)
	}
	host, port, err := net.SplitHostPort(c.Listen)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		r.fault("listen", "%q is not an address such as 127.0.0.1:8642", c.Listen)
	} else if !IsLoopback(host) && c.Token == "" {
		r.fault("listen", "%s can be reached from other machines, so token or token_file is required", c.Listen)
	}
}

// IsLoopback tells whether a host name can only mean this machine.
func IsLoopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

var accessLine = regexp.MustCompile(`(?m)^(listen|token|token_file):.*$`)

// Access returns the address and the token in a file, whatever else is wrong with it.
// A daemon that has refused the file may still be running.
func Access(path string) (listen, token string, err error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return "", "", err
	}
	c, r := &Config{Listen: defaultListen}, reader{path: path, folder: filepath.Dir(path), lines: map[string]int{}}
	if !r.read(source, c) {
		r.read(strings.Join(accessLine.FindAllString(source, -1), "\n"), c)
	}
	r.faults = nil
	r.checkAccess(c)
	return c.Listen, c.Token, errors.Join(r.faults...)
}
