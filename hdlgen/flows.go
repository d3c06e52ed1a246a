package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/internal/format/ofctl"
	"fsngen/table"
)

const (
	flowsFile     = "boot.flows"
	portNamesFile = "port-names.txt"
	// mostHashedShare is the block RAM, in percent, that rules with wildcards may take. The dictionaries need some too.
	mostHashedShare = 88
)

// Flows describes a design's classifiers: one for each flow table, or one that they all share.
type Flows struct {
	// File is the copy of the boot flows, line for line, or "" if the design was made without any.
	File string `json:"file"`
	// Supplied says that File is fsngen's own, for a switch that was given no flows.
	Supplied bool `json:"supplied,omitempty"`
	// PortNames is the file that gives the number of each named port, or "" if there is none.
	PortNames string `json:"port_names,omitempty"`
	FlowCounts
	Tables []FlowTable `json:"tables"`

	layouts []*fico.Layout
}

// FlowCounts is what flows take.
type FlowCounts struct {
	Rules int `json:"rules"`
	// TCAMEntries is the entries occupied in both banks, and WideEntries those in the full-width one.
	TCAMEntries int `json:"tcam_entries"`
	WideEntries int `json:"wide_entries"`
	// PlainBits is rules times the full width of the fields that their table matches on.
	PlainBits int `json:"plain_bits"`
	// TCAMBits is occupied entries times their width, over all banks, the encoder's own included.
	TCAMBits       int `json:"tcam_bits"`
	EncoderRAMBits int `json:"encoder_ram_bits"`
	// HashedRules is the rules that lie in block RAM, and take no entry.
	HashedRules int `json:"hashed_rules,omitempty"`
}

// Saving is the share of PlainBits that is not spent.
func (c FlowCounts) Saving() float64 { return 1 - float64(c.TCAMBits)/float64(c.PlainBits) }

func (c *FlowCounts) add(other FlowCounts) {
	c.Rules += other.Rules
	c.TCAMEntries += other.TCAMEntries
	c.WideEntries += other.WideEntries
	c.HashedRules += other.HashedRules
	c.PlainBits += other.PlainBits
	c.TCAMBits += other.TCAMBits
	c.EncoderRAMBits += other.EncoderRAMBits
}

// FlowTable is one table's classifier. Tables that share one each describe the whole of it. At boot,
// rule n is the nth flow of its table in the file, from 0.
type FlowTable struct {
	fico.Geometry
	FlowCounts
	// InHashedBanks is the boot rules in each of Hashed.
	InHashedBanks []int `json:"in_hashed_banks,omitempty"`
}

// Layouts returns the words of each classifier, by table number. A shared one comes once.
//
// Deprecated: It serves fsngen's own packages. Use Design.AppendHeader and Design.FlowStream.
func (f *Flows) Layouts() []*fico.Layout { return slices.Clone(f.layouts) }

func (f *Flows) open() error {
	if len(f.Tables) == 0 {
		return errors.New("the classifier has no table")
	}
	f.layouts = nil
	for i, t := range f.Tables {
		if err := t.Check(); err != nil {
			return err
		}
		if t.SharedBy != f.Tables[0].SharedBy || t.SharedBy > 0 && (t.SharedBy != len(f.Tables) || t.Table != i) {
			return errors.New("its tables do not agree on sharing a classifier")
		}
		if t.SharedBy == 0 || i == 0 {
			f.layouts = append(f.layouts, fico.NewLayout(t.Geometry))
		}
	}
	return nil
}

func (f *Flows) memories() (specs []*memory.Spec) {
	for _, layout := range f.layouts {
		specs = append(specs, layout.Memories()...)
	}
	return specs
}

func (f *Flows) hardware(d *Design) emit.Hardware { return d.target().Classifiers(f.layouts...) }

func (f *Flows) bootFile() string {
	if f.Supplied {
		return ""
	}
	return f.File
}

// BootFlows reads the design's copy of the flows that it boots with.
func (d *Design) BootFlows() (*table.FlowFile, error) {
	if d.Flows == nil {
		return nil, fmt.Errorf("%s has no classifier; generate it with --flows", d.Dir)
	}
	if d.Flows.File == "" {
		return table.ParseFlows(strings.NewReader(""), flowsFile)
	}
	return table.ReadFlows(filepath.Join(d.Dir, flowsFile))
}

// ByTable divides flows among their tables, keeping their order.
func ByTable(flows []table.Flow) map[int][]table.Flow {
	tables := map[int][]table.Flow{}
	for _, flow := range flows {
		tables[flow.Table] = append(tables[flow.Table], flow)
	}
	return tables
}

// defaultFields is what a classifier with no flows matches on: the five-tuple and, where there is
// LUT RAM to make that cheap, the port and the Ethernet header.
func defaultFields(hasLUTRAM bool) []table.Field {
	fields := []table.Field{table.EthType, table.IPProto, table.IPv4Src, table.IPv4Dst, table.TCPSrc, table.TCPDst, table.UDPSrc, table.UDPDst}
	if hasLUTRAM {
		fields = append(fields, table.InPort, table.EthDst, table.EthSrc, table.VLANVID)
	}
	return fields
}

func planFlows(b *build) error {
	c, file, f, tables := b.design.Config, b.tables.Flows, &Flows{}, map[int][]table.Flow{}
	options := fico.Options{
		Fields: c.Fields, Plain: c.NoFICO, Eta: c.Eta, Mapping: c.RFC6052, Headroom: c.Headroom, MinEntries: c.Entries, Target: b.target,
		NoHashing: c.NoHashing, SpareBlocks: b.board.BlockRAMs * mostHashedShare / 100,
	}
	exact, _ := c.askedExact()
	options.Style, _ = c.tcamStyle()
	if file != nil {
		if len(file.Text) == 0 && len(file.Flows) > 0 {
			return errors.New("the flows have no Text for the design to keep; get them from table.ReadFlows")
		}
		f.File, b.files[flowsFile], tables = flowsFile, file.Text, ByTable(file.Flows)
		if len(file.Ports) > 0 {
			f.PortNames, b.files[portNamesFile] = portNamesFile, []byte(ofctl.PortPins(file.Ports))
		}
	}
	for number := range exact {
		tables[number] = slices.Clip(tables[number])
	}
	if b.inSwitch != nil {
		for _, number := range b.inSwitch.tables {
			tables[number] = slices.Clip(tables[number])
		}
		if shape := b.general; shape != nil {
			options.MinEntries, options.Fields, f.Supplied = shape.entries, shape.fields, file != nil
			if shape.shared {
				options.SharedBy, tables = shape.tables, map[int][]table.Flow{0: tables[0]}
				var all []fico.Exact
				for _, number := range slices.Sorted(maps.Keys(exact)) {
					all = append(all, exact[number]...)
				}
				if shape.hosts > 0 {
					all = append(all, fico.Exact{Fields: hostFields, Rules: shape.hosts})
				}
				exact = map[int][]fico.Exact{0: all}
			}
		}
	} else if len(tables) == 0 {
		tables[0], options.MinEntries = nil, cmp.Or(c.Entries, defaultEntries)
		if len(c.Fields) == 0 {
			options.Fields = defaultFields(b.target.LUTRAM)
			if b.isDefault() && b.board.LUTs >= largePartLUTs {
				options.Fields = append(options.Fields, table.IPv6Src, table.IPv6Dst)
			}
		}
	}
	for _, options.Table = range slices.Sorted(maps.Keys(tables)) {
		if options.Exact = exact[options.Table]; c.isRouter() && options.Table == len(tables)-1 {
			options = portTableOptions(options, c.Ports)
		}
		t, err := b.planFlowTable(tables[options.Table], options)
		if err != nil {
			return err
		}
		for _, t.Table = range t.TableNumbers() {
			f.Tables = append(f.Tables, t)
		}
		f.add(t.FlowCounts)
		options.SpareBlocks -= b.target.Blocks(fico.NewLayout(t.Geometry).Memories())
	}
	b.design.Flows = f
	return f.open()
}

func (b *build) planFlowTable(flows []table.Flow, options fico.Options) (FlowTable, error) {
	geometry, err := fico.Plan(flows, options)
	if err != nil {
		return FlowTable{}, err
	}
	layout := fico.NewLayout(geometry)
	placed, err := fico.Compile(layout, flows, nil)
	if err != nil {
		return FlowTable{}, err
	}
	b.addImages(layout.Memories(), placed.Load)

	used := placed.Usage()
	counts := FlowCounts{Rules: len(flows), TCAMEntries: used.NarrowEntries + used.WideEntries, WideEntries: used.WideEntries, TCAMBits: used.TCAMBits}
	counts.HashedRules = used.Entries() - counts.TCAMEntries
	for _, field := range fico.FieldsOf(flows, nil) {
		counts.PlainBits += len(flows) * field.Bits()
	}
	for _, part := range layout.Parts {
		counts.EncoderRAMBits += part.RAMBits()
	}
	return FlowTable{geometry, counts, used.HashedRules}, nil
}
