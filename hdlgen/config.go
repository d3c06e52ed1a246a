package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/internal/emit"
	"fsngen/table"
)

// Config is the choices that shape a design, one for each flag of the same name.
type Config struct {
	Name  string `json:"name"`
	Board string `json:"board"`
	// Headroom is spare capacity, in percent.
	Headroom int `json:"headroom"`
	UserBits int `json:"user_bits"`
	// Blocks names blocks to build even if no table needs them.
	Blocks []string `json:"blocks,omitempty"`

	// Stages and Stride of 0 mean 4, or less on a board that is short of logic. With a Stride of 0,
	// levels may also differ in stride if nothing else fits.
	Stages int `json:"stages"`
	Stride int `json:"stride"`
	// InitialBits of 0 means 12, or fewer if the board's RAM calls for it.
	InitialBits int `json:"initial_bits"`
	// Families names the route pipelines ("ipv4", "ipv6") to build even if no route needs them.
	Families []string `json:"families,omitempty"`
	// Nodes above 1 makes the route lookup a fabric. Radix of 0 is a full mesh between its stages.
	Nodes     int  `json:"nodes"`
	Radix     int  `json:"radix"`
	Unordered bool `json:"unordered"`

	NoFICO  bool         `json:"no_fico"`
	Eta     float64      `json:"eta"`
	RFC6052 netip.Prefix `json:"rfc6052"`
	// NoHashing keeps the rules of large tables in TCAMs.
	NoHashing bool `json:"no_hashing,omitempty"`
	// Exact asks for room in block RAM for exact matches, each as TABLE:FIELD,FIELD:RULES, such as "2:vlan_vid,eth_dst:4096".
	Exact []string `json:"exact,omitempty"`
	// Fields can be matched in every flow table, even if no flow does yet.
	Fields []table.Field `json:"fields,omitempty"`
	// TCAMStyle is "auto", "block", "lut" or "registers".
	TCAMStyle string `json:"tcam_style"`
	// Entries is the size of the bare TCAM, and the least size of each flow table; 0 means the default.
	Entries int `json:"entries"`
	KeyBits int `json:"key_bits"`

	// Ports is the least number of ports, from 1, that groups can watch, and a fabric's outputs. 0 means
	// 8, or for a switch on a board with Ethernet, the board's ports.
	Ports int `json:"ports"`
	// FullAt is the share of a flow table, in percent, from which sharing groups divert packets.
	FullAt int `json:"full_at"`
	// StackDepth is the least number of labels that a stack can hold; 0 means the default.
	StackDepth int `json:"stack_depth"`
	// DataBits is the width of a switch's frame streams.
	DataBits int `json:"data_bits"`
	// Tables is the least number of flow tables in a switch, numbered from 0. With 0, its flows or its board decide.
	Tables int `json:"tables,omitempty"`
	// MaxFrame is the longest frame that a switch forwards; 0 means 10240, or on a board with Ethernet 1536.
	MaxFrame int `json:"max_frame,omitempty"`
	// Actions names edits that a switch can make even if no flow or bucket does yet: as "push_vlan" or "dec_ttl",
	// "write_actions" for the action set, "meter", "chained_groups", "port_mod", "all" or "none". With no names, Entries or
	// Fields bring the edits of Ethernet addresses, tags, labels and TTLs.
	Actions []string `json:"actions,omitempty"`
	// Neighbours is the hosts and gateways that a router has room for; 0 leaves that to its board.
	Neighbours int `json:"neighbours,omitempty"`

	// IPv4Routes and IPv6Routes ask for room for so many routes, shaped like the table or, with none, like a
	// random sample of the Internet.
	IPv4Routes int `json:"ipv4_routes,omitempty"`
	IPv6Routes int `json:"ipv6_routes,omitempty"`
	// LookupClocks above 1 makes the route lookup take one lookup every so many clocks, from one memory for all
	// levels and both families. It then has one stage, and a Stride of 0 is left to the planner.
	LookupClocks int `json:"lookup_clocks,omitempty"`
}

// Tables is what a design boots with. A nil table is absent, which an empty one is not.
type Tables struct {
	Routes *table.RouteFile
	Flows  *table.FlowFile
	Groups *table.GroupFile
	Labels *table.LabelFile
}

func (t Tables) hasRoutes() bool { return t.Routes != nil }
func (t Tables) hasFlows() bool  { return t.Flows != nil }
func (t Tables) hasGroups() bool {
	return t.Groups != nil || t.Routes != nil && len(t.Routes.Groups) > 0
}
func (t Tables) hasLabels() bool { return t.Labels != nil }

// DefaultConfig returns the configuration that no flags give.
func DefaultConfig() Config {
	return Config{
		Name: "fsngen", Board: constraints.DefaultBoard, Headroom: 25, UserBits: 8,
		Eta: fico.DefaultEta, RFC6052: fico.WellKnownPrefix, TCAMStyle: autoStyle, KeyBits: 32, DataBits: 64, Nodes: 1, Ports: usualPorts, FullAt: 100,
	}
}

const (
	usualPorts = 8
	// smallPartLUTs is the size below which the usual route lookup leaves no room for a board top.
	smallPartLUTs = 6000
	// largePartLUTs is the size from which the default classifier has room for IPv6 addresses too.
	largePartLUTs = 40_000
)

// resolved fills in the choices that depend on the board.
func (c Config) resolved(board constraints.Board) Config {
	stages, stride := 4, 4
	if board.LUTs < smallPartLUTs {
		stages, stride = 2, 3
	}
	if c.LookupClocks == 1 {
		c.LookupClocks = 0
	}
	if c.Ports == 0 && c.isSwitch() {
		c.Ports = len(board.Ethernet.Ports)
	}
	c.Ports = cmp.Or(c.Ports, usualPorts)
	c.Stages, c.Stride = cmp.Or(c.Stages, stages), cmp.Or(c.Stride, stride)
	return c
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
	board, err := constraints.Find(c.Board)
	if err != nil {
		return err
	}
	ranges := []flagRange{
		{"headroom", c.Headroom, 0, 1000},
		{"user-bits", c.UserBits, 1, 64},
		{"stages", cmp.Or(c.Stages, fsn.MinStages), fsn.MinStages, fsn.MaxStages},
		{"stride", cmp.Or(c.Stride, fsn.MinStride), fsn.MinStride, fsn.MaxStride},
		{"initial-bits", cmp.Or(c.InitialBits, fsn.MinInitialBits), fsn.MinInitialBits, fsn.MaxInitialBits},
		{"ipv4-routes", c.IPv4Routes, 0, maxRoutes},
		{"ipv6-routes", c.IPv6Routes, 0, maxRoutes},
		{"lookup-clocks", c.LookupClocks, 0, fsn.MaxLookupClocks},
		{"ports", cmp.Or(c.Ports, usualPorts), 1, group.MaxPorts},
		{"neighbours", c.Neighbours, 0, maxNeighbours},
		{"tables", cmp.Or(c.Tables, 1), 1, fico.MaxTables},
		{"max-frame", cmp.Or(c.MaxFrame, action.MostMaxFrame), action.LeastMaxFrame, action.MostMaxFrame},
		{"full-at", c.FullAt, 0, 1000},
		{"stack-depth", c.StackDepth, 0, table.MaxStackDepth},
		{"entries", c.Entries, 0, tcam.MaxEntries},
		{"key-bits", c.KeyBits, 1, tcam.MaxKeyBits},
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
	for _, block := range c.Blocks {
		if names := append(blockNames(), routerBlock); !slices.Contains(names, block) {
			return fmt.Errorf("--blocks has %q; choose among %s", block, strings.Join(names, ", "))
		}
	}
	switch {
	case !slices.Contains([]int{1, 2, 4, 8}, c.Nodes):
		return fmt.Errorf("--nodes %d is out of range; choose 1, 2, 4 or 8", c.Nodes)
	case c.Radix != 0 && (!slices.Contains([]int{2, 4, 8}, c.Radix) || c.Radix > c.Nodes):
		return fmt.Errorf("--radix %d is out of range; choose 2, 4 or 8, and at most --nodes", c.Radix)
	case c.DataBits < 8 || c.DataBits > 512 || c.DataBits&(c.DataBits-1) != 0:
		return fmt.Errorf("--data-bits %d is out of range; choose a power of two from 8 to 512", c.DataBits)
	case c.Nodes > 1 && c.IPv4Routes+c.IPv6Routes > 0:
		return errors.New("a fabric is sized from its table, since its next hops decide where subtrees lie; give --routes and --headroom in place of a number of routes")
	case c.LookupClocks > 1 && c.Nodes > 1:
		return errors.New("a fabric is for more than one lookup a clock, and --lookup-clocks for fewer; leave out --nodes or --lookup-clocks")
	case (c.Tables > 0 || c.MaxFrame > 0 || len(c.Actions) > 0) && !c.isSwitch():
		return errors.New("--tables, --max-frame and --actions shape a switch; add --blocks switch")
	case c.Neighbours > 0 && !c.isRouter():
		return errors.New("--neighbours sizes a router; add --blocks router")
	case cmp.Or(c.Ports, usualPorts) < c.Nodes:
		return fmt.Errorf("--ports %d cannot take the lookups of %d nodes; give at least as many ports as nodes", c.Ports, c.Nodes)
	}
	if _, err := c.askedActions(); err != nil {
		return err
	}
	if _, err := c.askedExact(); err != nil {
		return err
	}
	if !(c.Eta >= 0 && c.Eta <= maxEta) {
		return fmt.Errorf("--eta %v is out of range; choose 0 to %g", c.Eta, maxEta)
	}
	if style, err := c.tcamStyle(); err != nil {
		return fmt.Errorf("--tcam-style: %w, or auto", err)
	} else if style != nil && !slices.Contains(emit.NewTarget(board.Family, c.UserBits).RAM.Styles(), *style) {
		return fmt.Errorf("--tcam-style %s: %s has no LUT RAM; choose block, registers or auto", style, board.Name)
	}
	return fico.CheckMappingPrefix(c.RFC6052)
}

const (
	autoStyle = "auto"
	maxEta    = 1e12
	maxRoutes = 1 << 22
)

// tcamStyle is nil if each TCAM is to have its cheapest style.
func (c Config) tcamStyle() (*memory.Style, error) {
	if c.TCAMStyle == autoStyle {
		return nil, nil
	}
	style := new(memory.Style)
	return style, style.UnmarshalText([]byte(c.TCAMStyle))
}
