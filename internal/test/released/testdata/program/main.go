// This program names every exported identifier of the public packages at commit b3ab034, with its type.
// It was written out once with go/types. Never edit it: if it stops building, a released program has too.
// A name whose type is internal, and so cannot be spelled here, is only required to exist.
package main

import (
	"context"
	"embed"
	"io"
	"net/netip"

	"fsngen/constraints"
	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/rtl"
	"fsngen/sim/verilator"
	"fsngen/table"
	"fsngen/templates"
)

func main() {}

func use(...any)                  {}
func is[T any](field *T) *T       { return field }
func isComparable[T comparable]() {}

// The release had no other way to pack a header than through an internal type.
func _(d *hdlgen.Design, h *table.Header) []byte { return d.Flows.Layouts()[0].AppendHeader(nil, h) }

// Package constraints.

var _ = (*string)(new(constraints.Family))
var _ = []func(constraints.Board) string{constraints.Board.Package}
var _ = []func(constraints.Board) ([]byte, error){constraints.Board.Pins}
var _ = []func() []constraints.Board{constraints.Boards}
var _ = []string{constraints.DefaultBoard}
var _ = []constraints.Family{constraints.ECP5, constraints.ICE40}
var _ = []func(constraints.Family) []constraints.RAMShape{constraints.Family.RAMShapes}
var _ = []func(string) (constraints.Board, error){constraints.Find}
var _ = []func(){isComparable[constraints.RAMShape]}

func _(v constraints.Board) {
	use(is[string](&v.Name), is[constraints.Family](&v.Family), is[int](&v.LUTs), is[int](&v.BlockRAMs),
		is[float64](&v.ClockMHz), is[bool](&v.ClockOnPLLPad), is[float64](&v.TargetMHz), is[[]string](&v.NextpnrArgs), is[string](&v.PinFile),
		is[bool](&v.LEDActiveLow), is[string](&v.Loader))
}
func _(v constraints.RAMShape) { use(is[int](&v.Depth), is[int](&v.Width)) }

// Package device.

var _ device.BatchBus = interface {
	Read(uint32) (uint32, error)
	Write(uint32, uint32) error
	WriteAll([]hdlgen.BusWrite) error
}(nil)
var _ device.Bus = interface {
	Read(uint32) (uint32, error)
	Write(uint32, uint32) error
}(nil)
var _ = device.Device{}
var _ = []func(device.BatchBus, uint32) (uint32, error){device.BatchBus.Read}
var _ = []func(device.BatchBus, uint32, uint32) error{device.BatchBus.Write}
var _ = []func(device.BatchBus, []hdlgen.BusWrite) error{device.BatchBus.WriteAll}
var _ = []func(device.Bus, uint32) (uint32, error){device.Bus.Read}
var _ = []func(device.Bus, uint32, uint32) error{device.Bus.Write}
var _ = []func(device.Change) string{device.Change.String}
var _ = []func(*device.Device, ...device.Change) error{(*device.Device).Apply}
var _ = []func(*device.Device, table.Flow) error{(*device.Device).DeleteFlow, (*device.Device).SetFlow}
var _ = []func(*device.Device, uint32) error{(*device.Device).DeleteGroup}
var _ = []func(*device.Device, netip.Prefix) error{(*device.Device).DeleteRoute}
var _ = []func(*device.Device) []device.Entry{(*device.Device).Entries}
var _ = []func(*device.Device, int, int) (table.Flow, bool){(*device.Device).Flow}
var _ = []func(*device.Device, table.Flow) (uint32, uint64, error){(*device.Device).FlowCounts}
var _ = []func(*device.Device, table.Flow) (int, bool){(*device.Device).FlowNumber}
var _ = []func(*device.Device) *table.FlowFile{(*device.Device).Flows}
var _ = []func(*device.Device) bool{(*device.Device).Full, (*device.Device).Known}
var _ = []func(*device.Device, uint32) (uint32, []uint32, error){(*device.Device).GroupCounts}
var _ = []func(*device.Device, uint32) (int, bool){(*device.Device).GroupSlot}
var _ = []func(*device.Device) []table.Group{(*device.Device).Groups}
var _ = []func(*device.Device) ([4]uint32, error){(*device.Device).LabelCounts}
var _ = []func(*device.Device) *table.LabelFile{(*device.Device).Labels}
var _ = []func(*device.Device, int) string{(*device.Device).NextHop}
var _ = []func(*device.Device, string) (int, bool){(*device.Device).NextHopNumber}
var _ = []func(*device.Device, int) (device.PortCounts, error){(*device.Device).PortCounts}
var _ = []func(*device.Device, hdlgen.Tables) error{(*device.Device).Reload}
var _ = []func(*device.Device) []table.Route{(*device.Device).Routes}
var _ = []func(*device.Device) (uint32, error){(*device.Device).Save}
var _ = []func(*device.Device, int) error{(*device.Device).SetFullAt}
var _ = []func(*device.Device, table.Group) error{(*device.Device).SetGroup}
var _ = []func(*device.Device, table.Route) error{(*device.Device).SetRoute}
var _ = []func(*device.Device, hdlgen.Tables) (device.Summary, error){(*device.Device).Sync}
var _ = []func(*device.Device) hdlgen.Tables{(*device.Device).Tables}
var _ = []func(*device.Device) ([9]uint32, error){(*device.Device).Verdicts}
var _ = []*error{&device.ErrNoRoom, &device.ErrUnknown}
var _ = []func(*hdlgen.Design, device.Bus, device.Options) (*device.Device, error){device.Open}
var _ = []func(*device.Recorder) []byte{(*device.Recorder).C, (*device.Recorder).Text}
var _ = []func(*device.Recorder, uint32) (uint32, error){(*device.Recorder).Read}
var _ = []func(*device.Recorder) []hdlgen.BusWrite{(*device.Recorder).Take}
var _ = []func(*device.Recorder, uint32, uint32) error{(*device.Recorder).Write}
var _ = []func(){isComparable[device.Change], isComparable[device.LabelChange], isComparable[device.Options],
	isComparable[device.PortCounts], isComparable[device.Summary], isComparable[device.Threshold]}

func _(v device.Change) {
	use(is[*table.Route](&v.Route), is[*table.Flow](&v.Flow), is[*device.LabelChange](&v.Label),
		is[*table.Group](&v.Group), is[*device.Entry](&v.Entry), is[*device.Threshold](&v.FullAt), is[bool](&v.Delete))
}
func _(v device.Entry) { use(is[int](&v.Index), is[[]byte](&v.Value), is[[]byte](&v.Mask)) }
func _(v device.LabelChange) {
	use(is[*table.Swap](&v.Swap), is[*table.Push](&v.Push), is[int](&v.Threshold))
}
func _(v device.Options) { use(is[bool](&v.NeverHold)) }
func _(v device.PortCounts) {
	use(is[uint32](&v.RxPackets), is[uint32](&v.TxPackets), is[uint64](&v.RxBytes), is[uint64](&v.TxBytes))
}
func _(v device.Recorder) {
	use(is[*hdlgen.Design](&v.Design), is[uint32](&v.Stamp), is[[]hdlgen.BusWrite](&v.Writes))
}
func _(v device.Summary)   { use(is[int](&v.Added), is[int](&v.Replaced), is[int](&v.Deleted)) }
func _(v device.Threshold) { use(is[int](&v.Percent)) }

// Package device/serial.

var _ = serial.Port{}
var _ = []int{serial.DefaultBaud}
var _ = []*error{&serial.ErrNoAnswer}
var _ = []func(context.Context, string, int, *hdlgen.Design) (*serial.Port, error){serial.Open}
var _ = []func(*serial.Port) error{(*serial.Port).Close}
var _ = []func(*serial.Port, hdlgen.Stream, []byte) ([][]byte, error){(*serial.Port).Exchange}
var _ = []func(*serial.Port, hdlgen.Stream, []byte) ([]uint64, error){(*serial.Port).Lookup}
var _ = []func(*serial.Port, uint32) (uint32, error){(*serial.Port).Read}
var _ = []func(*serial.Port) int{(*serial.Port).Retries}
var _ = []func(*serial.Port, uint32, uint32) error{(*serial.Port).Write}
var _ = []func(*serial.Port, []hdlgen.BusWrite) error{(*serial.Port).WriteAll}
var _ = []func(*serial.RefusedError) string{(*serial.RefusedError).Error}
var _ = []func(){isComparable[serial.RefusedError]}

func _(v serial.RefusedError) { use(is[uint32](&v.Address)) }

// Package golden.

var _ = golden.Flows{}
var _ = (*int)(new(golden.FrameVerdict))
var _ = golden.Groups{}
var _ = (*int)(new(golden.LabelVerdict))
var _ = golden.Routes{}
var _ = golden.Switch{}
var _ = (*[]golden.TCAMEntry)(new(golden.TCAM))
var _ = []golden.FrameVerdict{golden.BadEdit, golden.FrameForwarded, golden.NoBucket, golden.NoOutput, golden.NoRoute, golden.Oversize,
	golden.Runt, golden.TTLExpired, golden.TableMiss}
var _ = []golden.LabelVerdict{golden.Delivered, golden.ExpiredTTL, golden.Forwarded, golden.UnknownLabel}
var _ = []func(*golden.Flows) []table.Flow{(*golden.Flows).All}
var _ = []func(*golden.Flows, *table.Header) (*table.Flow, bool){(*golden.Flows).Classify}
var _ = []func(*golden.Flows, table.Flow) bool{(*golden.Flows).Delete}
var _ = []func(*golden.Flows, table.Flow){(*golden.Flows).Set}
var _ = []func(golden.FrameVerdict) string{golden.FrameVerdict.String}
var _ = []int{golden.FrameVerdicts, golden.MaxFrameBytes}
var _ = []func(*golden.Groups, uint32) (uint64, []uint64){(*golden.Groups).Counts}
var _ = []func(*golden.Groups, uint32) bool{(*golden.Groups).Delete}
var _ = []func(*golden.Groups, golden.GroupPacket, golden.SwitchState) []int{(*golden.Groups).Pick, (*golden.Groups).Usable}
var _ = []func(*golden.Groups, table.Group){(*golden.Groups).Set}
var _ = []func(golden.LabelVerdict) string{golden.LabelVerdict.String}
var _ = []func(*golden.Labels, golden.LabelPacket) golden.LabelResult{(*golden.Labels).Forward}
var _ = []func([]table.Flow) *golden.Flows{golden.NewFlows}
var _ = []func([]table.Group) *golden.Groups{golden.NewGroups}
var _ = []func(*table.LabelFile) *golden.Labels{golden.NewLabels}
var _ = []func([]table.Route) *golden.Routes{golden.NewRoutes}
var _ = []func(*table.FlowFile, *table.GroupFile, []table.Route, int) (*golden.Switch, error){golden.NewSwitch}
var _ = []func([]byte) table.Header{golden.ParseFrame}
var _ = []func(*golden.Routes) []table.Route{(*golden.Routes).All}
var _ = []func(*golden.Routes, netip.Prefix) bool{(*golden.Routes).Delete}
var _ = []func(*golden.Routes, netip.Addr) (table.Route, bool){(*golden.Routes).Lookup}
var _ = []func(*golden.Routes, table.Route){(*golden.Routes).Set}
var _ = []func(*golden.Switch, table.Flow) bool{(*golden.Switch).DeleteFlow}
var _ = []func(*golden.Switch, uint32) bool{(*golden.Switch).DeleteGroup}
var _ = []func(*golden.Switch, netip.Prefix) bool{(*golden.Switch).DeleteRoute}
var _ = []func(*golden.Switch, uint32, []byte, golden.SwitchState) golden.FrameResult{(*golden.Switch).Forward}
var _ = []func(*golden.Switch, table.Flow) error{(*golden.Switch).SetFlow}
var _ = []func(*golden.Switch, table.Group) error{(*golden.Switch).SetGroup}
var _ = []func(*golden.Switch, *golden.Labels){(*golden.Switch).SetLabels}
var _ = []func(*golden.Switch, table.Route){(*golden.Switch).SetRoute}
var _ = []func(golden.TCAM, []byte) (int, bool){golden.TCAM.Lookup}
var _ = []func(){isComparable[golden.GroupPacket]}

func _(v golden.FrameOutput) { use(is[uint32](&v.Port), is[[]byte](&v.Frame)) }
func _(v golden.FrameResult) {
	use(is[[]golden.FrameOutput](&v.Outputs), is[golden.FrameVerdict](&v.Verdict), is[[]table.Flow](&v.Hits))
}
func _(v golden.GroupPacket) {
	use(is[uint32](&v.Group), is[uint32](&v.InPort), is[uint16](&v.Hash), is[bool](&v.Diverted))
}
func _(v golden.LabelPacket) { use(is[uint32](&v.Route), is[[]table.Segment](&v.Stack)) }
func _(v golden.LabelResult) {
	use(is[golden.LabelVerdict](&v.Verdict), is[uint32](&v.Port), is[[]table.Segment](&v.Stack))
}
func _(v golden.Labels) {
	use(is[int](&v.Threshold), is[map[uint32]table.Swap](&v.Swaps), is[map[uint32][]table.Segment](&v.Pushes))
}
func _(v golden.SwitchState) { use(is[map[uint32]bool](&v.Down), is[bool](&v.Full)) }
func _(v golden.TCAMEntry)   { use(is[[]byte](&v.Value), is[[]byte](&v.Mask)) }

// Package hdlgen.

var _ = []func([]byte, netip.Addr) []byte{hdlgen.AppendAddress}
var _ = []any{hdlgen.Bus.Address, hdlgen.Bus.AppendWrite, (*hdlgen.Design).Boots, hdlgen.FlowTable.SubsetName,
	(*hdlgen.Flows).Layouts, (*hdlgen.Groups).Layout, (*hdlgen.Labels).Layout, (*hdlgen.Routes).Layouts, (*hdlgen.Switch).Layout,
	hdlgen.TCAM.Price, (*hdlgen.TCAM).Rows, hdlgen.TCAM.Spec}
var _ = []func(hdlgen.Bus) int{hdlgen.Bus.WriteClocks}
var _ = []func([]table.Flow) map[int][]table.Flow{hdlgen.ByTable}
var _ = []func(hdlgen.Config) error{hdlgen.Config.Check}
var _ = []func() hdlgen.Config{hdlgen.DefaultConfig}
var _ = []func(*hdlgen.Design, []string) []string{(*hdlgen.Design).Altered}
var _ = []func(*hdlgen.Design, constraints.Family) int{(*hdlgen.Design).BlockRAMs}
var _ = []func(*hdlgen.Design) (*table.FlowFile, error){(*hdlgen.Design).BootFlows}
var _ = []func(*hdlgen.Design) (*table.GroupFile, error){(*hdlgen.Design).BootGroups}
var _ = []func(*hdlgen.Design) (*table.LabelFile, error){(*hdlgen.Design).BootLabels}
var _ = []func(*hdlgen.Design) ([]table.Route, error){(*hdlgen.Design).BootRoutes}
var _ = []func(*hdlgen.Design) string{(*hdlgen.Design).Command}
var _ = []func(*hdlgen.Design) []string{(*hdlgen.Design).Images}
var _ = []func(*hdlgen.Design) []hdlgen.Memory{(*hdlgen.Design).Memories}
var _ = []func(*hdlgen.Design) ([]string, error){(*hdlgen.Design).NextHops, (*hdlgen.Design).VerilogFiles}
var _ = []func(*hdlgen.Design) []hdlgen.Register{(*hdlgen.Design).Registers}
var _ = []func(*hdlgen.Design, string) (hdlgen.Stream, bool){(*hdlgen.Design).Stream}
var _ = []func(*hdlgen.Draft, int, int) (*hdlgen.Design, error){(*hdlgen.Draft).Reshaped}
var _ = []func(hdlgen.FlowCounts) float64{hdlgen.FlowCounts.Saving}
var _ = []func(hdlgen.FlowTable) error{hdlgen.FlowTable.Check}
var _ = []func(hdlgen.FlowTable) string{hdlgen.FlowTable.Name}
var _ = []func(hdlgen.FlowTable) int{hdlgen.FlowTable.RankBits}
var _ = []func(hdlgen.FlowTable) float64{hdlgen.FlowTable.Saving}
var _ = []func(hdlgen.FlowTable, []int) int{hdlgen.FlowTable.SubsetBits}
var _ = []func(hdlgen.Flows) float64{hdlgen.Flows.Saving}
var _ = []int{hdlgen.Format, hdlgen.Magic, hdlgen.RegData, hdlgen.RegFence, hdlgen.RegHold, hdlgen.RegIdentity,
	hdlgen.RegMagic, hdlgen.RegStamp}
var _ = []func(context.Context, hdlgen.Config, hdlgen.Tables, string) (*hdlgen.Design, error){hdlgen.Generate}
var _ = []func(hdlgen.Groups) error{hdlgen.Groups.Check}
var _ = []func(string) bool{hdlgen.IsReport}
var _ = []func(hdlgen.Labels) error{hdlgen.Labels.Check}
var _ = []func(hdlgen.Config, hdlgen.Tables) (*hdlgen.Draft, error){hdlgen.NewDraft}
var _ = []func(string) (*hdlgen.Design, error){hdlgen.Open}
var _ = []string{hdlgen.ReportFile, hdlgen.ReportHead, hdlgen.StateDir, hdlgen.SynthDir}
var _ = []func(hdlgen.Stream) int{hdlgen.Stream.AnswerPortBits, hdlgen.Stream.DrainClocks, hdlgen.Stream.KeyPortBits, hdlgen.Stream.QueueDepth}
var _ = []func(hdlgen.Stream, int) uint64{hdlgen.Stream.Hit}
var _ = []func(hdlgen.Stream, int) string{hdlgen.Stream.Input, hdlgen.Stream.Output}
var _ = []func(hdlgen.Stream, uint64, func(number int) string) (string, error){hdlgen.Stream.NextHop}
var _ = []func(hdlgen.Stream, uint64) (int, error){hdlgen.Stream.Number}
var _ = []func(hdlgen.Switch) error{hdlgen.Switch.Check}
var _ = []func(hdlgen.TCAM) error{hdlgen.TCAM.Check}
var _ = []func(hdlgen.TCAM) int{hdlgen.TCAM.Lanes, hdlgen.TCAM.Slices, hdlgen.TCAM.Tiles}
var _ = []func(int, int, int) bool{hdlgen.TableIsFull}
var _ = []func(hdlgen.Tables) (*table.GroupFile, error){hdlgen.Tables.AllGroups}
var _ = []func(){isComparable[hdlgen.BusWrite], isComparable[hdlgen.FlowCounts], isComparable[hdlgen.Groups],
	isComparable[hdlgen.Labels], isComparable[hdlgen.LinkQueues], isComparable[hdlgen.Memory], isComparable[hdlgen.MemoryUse],
	isComparable[hdlgen.Port], isComparable[hdlgen.Register], isComparable[hdlgen.TCAM], isComparable[hdlgen.Tables],
	isComparable[hdlgen.Window]}

func _(v hdlgen.Bus) {
	use(is[int](&v.AddressBits), is[int](&v.IndexBits), is[uint32](&v.Identity), is[[]hdlgen.Window](&v.Windows),
		is[bool](&v.Direct))
}
func _(v hdlgen.BusWrite) { use(is[uint32](&v.Address), is[uint32](&v.Data)) }
func _(v hdlgen.Config) {
	use(is[string](&v.Name), is[string](&v.Board), is[int](&v.Headroom), is[int](&v.UserBits), is[[]string](&v.Blocks),
		is[int](&v.Stages), is[int](&v.Stride), is[int](&v.InitialBits), is[[]string](&v.Families), is[int](&v.Nodes), is[int](&v.Radix),
		is[bool](&v.Unordered), is[bool](&v.NoFICO), is[float64](&v.Eta), is[netip.Prefix](&v.RFC6052), is[[]table.Field](&v.Fields),
		is[string](&v.TCAMStyle), is[int](&v.Entries), is[int](&v.KeyBits), is[int](&v.Ports), is[int](&v.FullAt), is[int](&v.StackDepth),
		is[int](&v.DataBits))
}
func _(v hdlgen.Design) {
	use(is[string](&v.Dir), is[int](&v.Format), is[string](&v.Generator), is[string](&v.Name), is[string](&v.Top),
		is[string](&v.Board), is[hdlgen.Config](&v.Config), is[int](&v.PredictedBlockRAMs), is[int](&v.PredictedLUTs), is[int](&v.PredictedCoreLUTs),
		is[*hdlgen.Routes](&v.Routes), is[*hdlgen.Flows](&v.Flows), is[*hdlgen.TCAM](&v.TCAM), is[*hdlgen.Groups](&v.Groups),
		is[*hdlgen.Labels](&v.Labels), is[*hdlgen.Switch](&v.Switch), is[[]hdlgen.Stream](&v.Streams), is[hdlgen.Bus](&v.Bus),
		is[[]hdlgen.Port](&v.Ports), is[map[string]string](&v.Files), is[[]string](&v.Withheld))
}
func _(v hdlgen.Draft) { use(is[*hdlgen.Design](&v.Design)) }
func _(v hdlgen.FlowCounts) {
	use(is[int](&v.Rules), is[int](&v.TCAMEntries), is[int](&v.WideEntries), is[int](&v.PlainBits),
		is[int](&v.TCAMBits), is[int](&v.EncoderRAMBits))
}
func _(v hdlgen.FlowTable) {
	use(&v.Geometry, is[int](&v.Table), is[[]table.Field](&v.Fields), is[netip.Prefix](&v.Mapping), &v.Columns,
		&v.Subsets, &v.Narrow, &v.Wide, is[hdlgen.FlowCounts](&v.FlowCounts), is[int](&v.TCAMEntries), is[int](&v.WideEntries),
		is[int](&v.PlainBits), is[int](&v.TCAMBits), is[int](&v.EncoderRAMBits))
}
func _(v hdlgen.Flows) {
	use(is[string](&v.File), is[hdlgen.FlowCounts](&v.FlowCounts), is[int](&v.Rules), is[int](&v.TCAMEntries),
		is[int](&v.WideEntries), is[int](&v.PlainBits), is[int](&v.TCAMBits), is[int](&v.EncoderRAMBits), is[[]hdlgen.FlowTable](&v.Tables))
}
func _(v hdlgen.Groups) {
	use(is[string](&v.File), is[int](&v.Count), &v.Geometry, is[int](&v.Slots), is[int](&v.Buckets), is[int](&v.Ports),
		&v.Style, is[bool](&v.Versioned))
}
func _(v hdlgen.Labels) {
	use(is[string](&v.File), is[int](&v.SwapCount), is[int](&v.RouteCount), &v.Geometry, is[int](&v.Depth),
		is[int](&v.PortBits), is[int](&v.RouteBits), &v.PushStyle, &v.Swaps)
}
func _(v hdlgen.LinkQueues) { use(is[int](&v.Count), is[int](&v.Width), is[int](&v.Depth)) }
func _(v hdlgen.Memory) {
	use(is[hdlgen.Window](&v.Window), is[string](&v.Name), is[uint32](&v.Base), is[int](&v.Width), is[int](&v.Depth),
		is[bool](&v.Counts), &v.Spec, is[int](&v.BlockRAMs))
}
func _(v hdlgen.MemoryUse) {
	use(is[string](&v.Name), is[int](&v.Width), is[int](&v.Depth), is[int](&v.Used), is[int](&v.BlockRAMs))
}
func _(v hdlgen.Port) { use(is[string](&v.Name), is[bool](&v.Output), is[int](&v.Width)) }
func _(v hdlgen.Register) {
	use(is[string](&v.Name), is[int](&v.Address), is[string](&v.Access), is[string](&v.Doc))
}
func _(v hdlgen.Routes) {
	use(is[string](&v.File), is[int](&v.Prefixes), is[int](&v.NextHops), is[int](&v.RAMBits), is[int](&v.Migrations),
		&v.Pipelines, is[[]hdlgen.MemoryUse](&v.Memories))
}
func _(v hdlgen.Stream) {
	use(is[string](&v.Name), is[int](&v.KeyBits), is[int](&v.AnswerBits), is[int](&v.UserBits), is[int](&v.Latency),
		is[bool](&v.Last), is[int](&v.QueueBits), is[bool](&v.SharedQueue), is[int](&v.Inputs), is[int](&v.Outputs),
		is[[]hdlgen.LinkQueues](&v.Links), is[bool](&v.Frames))
}
func _(v hdlgen.Switch) {
	use(&v.Geometry, is[int](&v.Ports), is[int](&v.DataBits), is[int](&v.TagBits), is[bool](&v.ActionSet),
		is[[]table.Field](&v.Fields), &v.Tables, &v.Routes, &v.Groups, is[[]hdlgen.LinkQueues](&v.Buffers))
}
func _(v hdlgen.TCAM) {
	use(&v.Geometry, is[int](&v.KeyBits), is[int](&v.Entries), &v.Style, is[int](&v.SliceBits), is[int](&v.LaneBits),
		is[int](&v.TileLanes))
}
func _(v hdlgen.Tables) {
	use(is[*table.RouteFile](&v.Routes), is[*table.FlowFile](&v.Flows), is[*table.GroupFile](&v.Groups),
		is[*table.LabelFile](&v.Labels))
}
func _(v hdlgen.Window) {
	use(is[string](&v.Name), is[uint32](&v.Base), is[int](&v.Width), is[int](&v.Depth), is[bool](&v.Counts))
}

// Package rtl.

var _ = []*embed.FS{&rtl.Modules}
var _ = []string{rtl.Prefix}

// Package sim/verilator.

var _ = verilator.Answers{}
var _ = verilator.Simulator{}
var _ = verilator.Step{}
var _ = []func(verilator.Answers, int) (uint64, uint64){verilator.Answers.At}
var _ = []func(verilator.Answers, int) []byte{verilator.Answers.Data}
var _ = []func(verilator.Answers, int) bool{verilator.Answers.Last}
var _ = []func(verilator.Answers) int{verilator.Answers.Len}
var _ = []func(int) verilator.Step{verilator.Await, verilator.ResetIn}
var _ = []func(hdlgen.Stream, []byte, func(i int) uint64) []byte{verilator.Beats}
var _ = []func(context.Context, *hdlgen.Design, verilator.Options) (string, error){verilator.Build}
var _ = []string{verilator.CacheVariable, verilator.FramesIn, verilator.FramesOut}
var _ = []func(*hdlgen.Design) int{verilator.DistinctTags}
var _ = []func(*hdlgen.Design, []verilator.Frame) ([]byte, int){verilator.FrameBeats}
var _ = []func(*hdlgen.Design, int) uint64{verilator.FrameTag}
var _ = []func(*verilator.Outcome, hdlgen.Stream) verilator.Answers{(*verilator.Outcome).Answers}
var _ = []func(*verilator.Outcome, hdlgen.Stream) []verilator.Arrival{(*verilator.Outcome).Arrivals}
var _ = []func(*verilator.Outcome, *hdlgen.Design, int) ([][]verilator.SentFrame, error){(*verilator.Outcome).OutputsByFrame}
var _ = []func(*verilator.Outcome, *hdlgen.Design) ([]verilator.SentFrame, error){(*verilator.Outcome).SentFrames}
var _ = []func(uint32) verilator.Step{verilator.Read}
var _ = []func(*verilator.RefusedError) string{(*verilator.RefusedError).Error}
var _ = []func(*verilator.RejectedError) string{(*verilator.RejectedError).Error}
var _ = []func(*verilator.Simulator) error{(*verilator.Simulator).Close}
var _ = []func(*verilator.Simulator, hdlgen.Stream, []byte) ([][]byte, error){(*verilator.Simulator).Exchange}
var _ = []func(*verilator.Simulator, *hdlgen.Design, []verilator.Frame) ([][]verilator.SentFrame, error){(*verilator.Simulator).Forward}
var _ = []func(*verilator.Simulator, hdlgen.Stream, []byte) ([]uint64, error){(*verilator.Simulator).Lookup}
var _ = []func(*verilator.Simulator, uint32) (uint32, error){(*verilator.Simulator).Read}
var _ = []func(*verilator.Simulator, verilator.Batch) (*verilator.Outcome, error){(*verilator.Simulator).Run}
var _ = []func(*verilator.Simulator, uint32, uint32) error{(*verilator.Simulator).Write}
var _ = []func(*verilator.Simulator, []hdlgen.BusWrite) error{(*verilator.Simulator).WriteAll}
var _ = []func(context.Context, *hdlgen.Design, *verilator.Waveform, io.Writer) (*verilator.Simulator, error){verilator.Start}
var _ = []func(context.Context, *hdlgen.Design, verilator.Setup) (*verilator.Simulator, error){verilator.StartWith}
var _ = []func(*verilator.StoppedError) string{(*verilator.StoppedError).Error}
var _ = []func(uint32, uint32) verilator.Step{verilator.Write}
var _ = []func(uint32, uint32, uint32) verilator.Step{verilator.WriteBytes}
var _ = []func(){isComparable[verilator.Pace], isComparable[verilator.RefusedError], isComparable[verilator.RejectedError],
	isComparable[verilator.StepResult], isComparable[verilator.StoppedError], isComparable[verilator.Waveform]}

func _(v verilator.Arrival) {
	use(is[int](&v.Port), is[int](&v.Input), is[uint64](&v.Answer), is[uint64](&v.Tag), is[uint32](&v.Clock))
}
func _(v verilator.Batch) {
	use(is[map[string][]byte](&v.Inputs), is[map[string][]byte](&v.Pins), is[[]verilator.Step](&v.Script),
		is[verilator.Pace](&v.Pace))
}
func _(v verilator.Frame) { use(is[uint32](&v.InPort), is[[]byte](&v.Data)) }
func _(v verilator.Options) {
	use(is[bool](&v.Trace), is[[]byte](&v.Main), is[string](&v.Top), is[map[string][]byte](&v.Verilog),
		is[bool](&v.Standalone), is[io.Writer](&v.Progress))
}
func _(v verilator.Outcome) {
	use(is[uint64](&v.FirstClock), is[uint32](&v.Clocks), is[string](&v.Fault), is[map[string][]uint32](&v.Crossed),
		is[map[string][]byte](&v.Outputs), is[[]verilator.StepResult](&v.Steps))
}
func _(v verilator.Pace) {
	use(is[float64](&v.Idle), is[float64](&v.Stall), is[int](&v.Burst), is[uint64](&v.Seed))
}
func _(v verilator.RefusedError)  { use(is[uint32](&v.Address)) }
func _(v verilator.RejectedError) { use(is[string](&v.Output)) }
func _(v verilator.SentFrame) {
	use(is[uint32](&v.Port), is[uint32](&v.InPort), is[int](&v.Table), is[int](&v.Rule), is[[]byte](&v.Data),
		is[uint64](&v.Tag))
}
func _(v verilator.Setup) {
	use(is[bool](&v.Icarus), is[map[string][]byte](&v.Verilog), is[*verilator.Waveform](&v.Waveform),
		is[io.Writer](&v.Progress))
}
func _(v verilator.StepResult) {
	use(is[uint32](&v.Data), is[uint32](&v.Response), is[uint32](&v.StartClock), is[uint32](&v.EndClock))
}
func _(v verilator.StoppedError) { use(is[string](&v.Output)) }
func _(v verilator.Waveform)     { use(is[string](&v.Path), is[uint64](&v.From), is[uint64](&v.To)) }

// Package table.

var _ = (*int)(new(table.ActionKind))
var _ = (*uint8)(new(table.Field))
var _ = (*int)(new(table.GroupType))
var _ = (*[table.FieldCount]table.Value)(new(table.Header))
var _ = []table.Field{table.ARPOp, table.ARPSHA, table.ARPSPA, table.ARPTHA, table.ARPTPA, table.EthDst, table.EthSrc, table.EthType,
	table.ICMPv4Code, table.ICMPv4Type, table.ICMPv6Code, table.ICMPv6Type, table.IPDSCP, table.IPECN, table.IPProto, table.IPv4Dst,
	table.IPv4Src, table.IPv6Dst, table.IPv6ExtHdr, table.IPv6FLabel, table.IPv6NDSLL, table.IPv6NDTLL, table.IPv6NDTarget, table.IPv6Src,
	table.InPhyPort, table.InPort, table.L4Dst, table.L4Src, table.MPLSBoS, table.MPLSLabel, table.MPLSTC, table.Metadata, table.PBBISID,
	table.SCTPDst, table.SCTPSrc, table.TCPDst, table.TCPSrc, table.TunnelID, table.UDPDst, table.UDPSrc, table.VLANPCP, table.VLANVID}
var _ = []func(table.Action) string{table.Action.String}
var _ = []func(string) []bool{table.BareVIDs}
var _ = []func([]table.Group, []table.Route, []table.Flow) error{table.CheckGroupUses}
var _ = []func(string) []uint16{table.ControllerLengths}
var _ = []table.ActionKind{table.DecMPLSTTL, table.DecTTL, table.Output, table.PopMPLS, table.PopVLAN, table.PushMPLS, table.PushVLAN,
	table.SetEthDst, table.SetEthSrc, table.SetIPTTL, table.SetMPLSLabel, table.SetMPLSTC, table.SetMPLSTTL, table.SetVLANPCP, table.SetVLANVID,
	table.ToGroup}
var _ = []int{table.DefaultThreshold, table.EditKinds, table.FieldCount, table.FirstLabel, table.LastLabel,
	table.MaxLabelPort, table.MaxLabelRoutes, table.MaxStackDepth, table.PortAll, table.PortController, table.PortFlood, table.PortIngress,
	table.PortNormal, table.VLANPresent}
var _ = []func(table.Field) int{table.Field.Bits}
var _ = []func(table.Field) ([]byte, error){table.Field.MarshalText}
var _ = []func(table.Field) []table.Prerequisite{table.Field.Prerequisites}
var _ = []func(table.Field) string{table.Field.String}
var _ = []func(*table.Field, []byte) error{(*table.Field).UnmarshalText}
var _ = []func(table.Flow) []uint32{table.Flow.Groups}
var _ = []func(table.Flow) string{table.Flow.Key, table.Flow.String}
var _ = []func(*table.FlowFile, table.Flow) (table.Instructions, error){(*table.FlowFile).Instructions}
var _ = []func(*table.FlowFile, string) (table.Header, error){(*table.FlowFile).ParseHeader}
var _ = []func(table.Group) bool{table.Group.Shares}
var _ = []func(table.Group) string{table.Group.String}
var _ = []table.GroupType{table.GroupAll, table.GroupFastFailover, table.GroupIndirect, table.GroupSelect}
var _ = []func(string) (uint32, bool){table.GroupOf}
var _ = []func(table.GroupType) string{table.GroupType.String}
var _ = []func(*table.Header, table.Field) bool{(*table.Header).Has}
var _ = []func(*table.Header) string{(*table.Header).String}
var _ = []func(*table.InputError) string{(*table.InputError).Error}
var _ = []func(table.Instructions) string{table.Instructions.String}
var _ = []func(string) bool{table.IsPadding}
var _ = []func(table.Match) bool{table.Match.IsRange}
var _ = []func(uint64) table.Value{table.Number}
var _ = []func(int) table.Value{table.Ones}
var _ = []func(string, map[string]uint32) ([]table.Action, error){table.ParseActions}
var _ = []func(io.Reader, string) (*table.FlowFile, error){table.ParseFlows}
var _ = []func(io.Reader, string) (*table.GroupFile, error){table.ParseGroups}
var _ = []func(io.Reader, string) (*table.LabelFile, error){table.ParseLabels}
var _ = []func(io.Reader, string) (*table.RouteFile, error){table.ParseRoutes}
var _ = []func(string) (*table.FlowFile, error){table.ReadFlows}
var _ = []func(string) (*table.GroupFile, error){table.ReadGroups}
var _ = []func(string) (*table.LabelFile, error){table.ReadLabels}
var _ = []func(string) (*table.RouteFile, error){table.ReadRoutes}
var _ = []func(io.Reader, string, int) (string, error){table.ReadText}
var _ = []func(io.Reader) io.Reader{table.StreamText}
var _ = []func(string) string{table.TidyLine}
var _ = []func(table.Value, int64) table.Value{table.Value.Add}
var _ = []func(table.Value, table.Value) table.Value{table.Value.And, table.Value.AndNot, table.Value.Or, table.Value.Xor}
var _ = []func(table.Value, int) bool{table.Value.Bit}
var _ = []func(table.Value, table.Value) int{table.Value.Compare}
var _ = []func(table.Value) bool{table.Value.IsZero}
var _ = []func(table.Value) int{table.Value.OnesCount}
var _ = []func(table.Value, int) table.Value{table.Value.Shl, table.Value.Shr}
var _ = []func(table.Value) string{table.Value.String}
var _ = []func(io.Writer, *table.GroupFile) error{table.WriteGroups}
var _ = []func(io.Writer, *table.LabelFile) error{table.WriteLabels}
var _ = []func(io.Writer, []table.Route) error{table.WriteRoutes}
var _ = []func(){isComparable[table.Action], isComparable[table.Bucket], isComparable[table.InputError],
	isComparable[table.Match], isComparable[table.Route], isComparable[table.Segment], isComparable[table.Swap], isComparable[table.Value]}

func _(v table.Action) { use(is[table.ActionKind](&v.Kind), is[uint64](&v.Arg)) }
func _(v table.Bucket) {
	use(is[int](&v.Weight), is[uint32](&v.Watch), is[uint32](&v.Port), is[bool](&v.Controller), is[string](&v.Actions))
}
func _(v table.Flow) {
	use(is[int](&v.Line), is[int](&v.Table), is[int](&v.Priority), is[[]table.Match](&v.Matches),
		is[string](&v.Actions), is[uint64](&v.Cookie), is[int](&v.IdleTimeout), is[int](&v.HardTimeout))
}
func _(v table.FlowFile) {
	use(is[[]table.Flow](&v.Flows), is[string](&v.Format), is[[]string](&v.Warnings), is[[]byte](&v.Text),
		is[map[string]uint32](&v.Ports), is[map[string]int](&v.TableNames))
}
func _(v table.Group) {
	use(is[int](&v.Line), is[uint32](&v.ID), is[table.GroupType](&v.Type), is[bool](&v.RoundRobin),
		is[[]table.Bucket](&v.Buckets))
}
func _(v table.GroupFile) {
	use(is[[]table.Group](&v.Groups), is[[]string](&v.Warnings), is[map[string]uint32](&v.Ports))
}
func _(v table.InputError) { use(is[string](&v.File), is[int](&v.Line), is[string](&v.Cause)) }
func _(v table.Instructions) {
	use(is[[]table.Action](&v.Apply), is[bool](&v.Clear), is[[]table.Action](&v.Write), is[uint64](&v.Metadata),
		is[uint64](&v.MetadataMask), is[int](&v.Goto))
}
func _(v table.LabelFile) {
	use(is[int](&v.Threshold), is[[]table.Swap](&v.Swaps), is[[]table.Push](&v.Pushes))
}
func _(v table.Match) {
	use(is[table.Field](&v.Field), is[table.Value](&v.Value), is[table.Value](&v.Mask), is[table.Value](&v.Last))
}
func _(v table.Prerequisite) { use(is[table.Field](&v.Field), is[[]uint64](&v.Values)) }
func _(v table.Push)         { use(is[uint32](&v.Route), is[[]table.Segment](&v.Stack)) }
func _(v table.Route)        { use(is[netip.Prefix](&v.Prefix), is[string](&v.NextHop)) }
func _(v table.RouteFile) {
	use(is[[]table.Route](&v.Routes), is[[]table.Group](&v.Groups), is[string](&v.Format), is[[]string](&v.Warnings))
}
func _(v table.Segment) { use(is[uint32](&v.Label), is[uint8](&v.TTL), is[uint8](&v.Class)) }
func _(v table.Swap)    { use(is[uint32](&v.In), is[uint32](&v.Out), is[uint32](&v.Port)) }
func _(v table.Value)   { use(is[uint64](&v.Hi), is[uint64](&v.Lo)) }

// Package templates.

var _ = []*embed.FS{&templates.Files}
