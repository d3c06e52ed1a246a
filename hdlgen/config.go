package hdlgen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/internal/compile/fsn"
	"fsngen/table"
)

// Config is the choices that shape a design, one for each flag of the same name.
type Config struct {
	Name  string `json:"name"`
	Board string `json:"board"`
	// Headroom is spare capacity, in percent.
	Headroom int `json:"headroom"`
	UserBits int `json:"user_bits"`

	Stages int `json:"stages"`
	Stride int `json:"stride"`
	// InitialBits of 0 means 12, or fewer if the board's RAM calls for it.
	InitialBits int `json:"initial_bits"`
	// Families names the route pipelines ("ipv4", "ipv6") to build even if no route needs them.
	Families []string `json:"families,omitempty"`
}

// Tables is what a design boots with. A nil table is absent, which an empty one is not.
type Tables struct {
	Routes *table.RouteFile
}

// DefaultConfig returns the configuration that no flags give.
func DefaultConfig() Config {
	return Config{Name: "fsngen", Board: constraints.DefaultBoard, Headroom: 25, UserBits: 8, Stages: 4, Stride: 4}
}

// Verilator mangles names with a double underscore, and the prefix is followed by one.
var validName = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9]){0,31}$`)

type flagRange struct {
	flag             string
	value, low, high int
}

// Check refuses a configuration that is out of range, naming the flag.
func (c Config) Check() error {
	if !validName.MatchString(c.Name) {
		return fmt.Errorf("--name %q cannot begin a Verilog name; use a letter, then up to 31 letters and digits, "+
			"with single underscores between them", c.Name)
	}
	if _, err := constraints.Find(c.Board); err != nil {
		return err
	}
	ranges := []flagRange{
		{"headroom", c.Headroom, 0, 1000},
		{"user-bits", c.UserBits, 1, 64},
		{"stages", c.Stages, fsn.MinStages, fsn.MaxStages},
		{"stride", c.Stride, fsn.MinStride, fsn.MaxStride},
	}
	if c.InitialBits != 0 {
		ranges = append(ranges, flagRange{"initial-bits", c.InitialBits, fsn.MinInitialBits, fsn.MaxInitialBits})
	}
	for _, r := range ranges {
		if r.value < r.low || r.value > r.high {
			return fmt.Errorf("--%s %d is out of range; choose %d to %d", r.flag, r.value, r.low, r.high)
		}
	}
	for _, family := range c.Families {
		if !slices.Contains([]string{"ipv4", "ipv6"}, family) {
			return fmt.Errorf("--families has %q; choose ipv4, ipv6 or both", family)
		}
	}
	return nil
}

// command is the command line that makes the design again, from within its folder.
func (d *Design) command() string {
	c, defaults := d.Config, DefaultConfig()
	words := []string{"fsngen"}
	flag := func(name string, value, usual any) {
		if value != usual {
			words = append(words, fmt.Sprintf("--%s %v", name, value))
		}
	}
	flag("name", c.Name, defaults.Name)
	flag("board", c.Board, nil)
	flag("stages", c.Stages, nil)
	flag("stride", c.Stride, nil)
	flag("initial-bits", c.InitialBits, 0)
	flag("families", strings.Join(c.Families, ","), "")
	flag("headroom", c.Headroom, defaults.Headroom)
	flag("user-bits", c.UserBits, defaults.UserBits)
	if d.Routes != nil {
		flag("routes", d.Routes.File, "")
	}
	return strings.Join(words, " ")
}
