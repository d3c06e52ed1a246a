package emit

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
)

// Byte addresses of the registers that every design has.
const (
	RegMagic    = 0x000
	RegIdentity = 0x004
	RegFence    = 0x008
	RegHold     = 0x00c
	RegStamp    = 0x010
	// RegData + 4n stages piece n of the next table word, for n from 1.
	RegData = 0x100
)

// Magic is what RegMagic reads: "FSNG".
const Magic = 0x46534e47

// minIndexBits leaves the first window room for the registers.
const minIndexBits = 7

// Bus is the register map: equal windows, the first for registers and then one for each memory.
type Bus struct {
	AddressBits int `json:"address_bits"`
	// IndexBits is the width of a word's index within a window.
	IndexBits int `json:"index_bits"`
	// Identity is what RegIdentity reads: a hash of the hardware's shape and boot tables.
	Identity uint32   `json:"identity"`
	Windows  []Window `json:"windows"`
	// Direct says that address and data are used as the master holds them, and taken only afterwards.
	Direct bool `json:"direct,omitempty"`
}

// WriteClocks is what a write takes at full rate.
func (b Bus) WriteClocks() int {
	if b.Direct {
		return 8
	}
	return 6
}

// Window is the addresses of one table memory: word i is stored by a write to Base + 4i.
type Window struct {
	Name  string `json:"name"`
	Base  uint32 `json:"base"`
	Width int    `json:"width"`
	Depth int    `json:"depth"`
	// Counts says that the window holds counters, which are read and not written.
	Counts bool `json:"counts,omitempty"`
}

// BusWrite is one 32-bit write to a byte address.
type BusWrite struct{ Address, Data uint32 }

func newBus(memories []*memory.Spec) (Bus, error) {
	b := Bus{IndexBits: max(minIndexBits, indexBits(memories), memory.IndexBits(RegData/4+memory.Pieces(wordBits(memories))))}
	b.AddressBits = memory.IndexBits(len(memories)+1) + b.IndexBits + 2
	if b.AddressBits > 32 {
		return b, fmt.Errorf("the tables need %d address bits and the bus has 32; lower --headroom or raise --stride", b.AddressBits)
	}
	for i, spec := range memories {
		b.Windows = append(b.Windows, Window{spec.Name, uint32(i+1) << (b.IndexBits + 2), spec.Width, spec.Depth, spec.Counts})
	}
	return b, nil
}

// CheckBus refuses a register map that is not that of the memories.
func CheckBus(b Bus, memories []*memory.Spec) error {
	if !slices.EqualFunc(b.Windows, memories, func(w Window, spec *memory.Spec) bool {
		return w.Name == spec.Name && w.Width == spec.Width && w.Depth == spec.Depth
	}) {
		return errors.New("its register map does not match its tables")
	}
	return nil
}

// AppendWrite appends the bus writes that carry out a table write. The last of them takes effect.
func (b Bus) AppendWrite(writes []BusWrite, w memory.Write) []BusWrite {
	if w.Memory == nil {
		switch w.Index {
		case memory.Hold.Index:
			return append(writes, BusWrite{RegHold, 1}, BusWrite{RegFence, 0})
		case memory.Release.Index:
			return append(writes, BusWrite{RegFence, 0}, BusWrite{RegHold, 0})
		}
		return append(writes, BusWrite{RegFence, 0})
	}
	for piece := 1; piece < len(w.Word); piece++ {
		writes = append(writes, BusWrite{RegData + 4*uint32(piece), w.Word[piece]})
	}
	return append(writes, BusWrite{b.Address(w.Memory, w.Index), w.Word[0]})
}

// Address is the byte address of a word of one of the design's memories.
func (b Bus) Address(spec *memory.Spec, index int) uint32 {
	window := b.Windows[slices.IndexFunc(b.Windows, func(window Window) bool { return window.Name == spec.Name })]
	return window.Base + 4*uint32(index)
}

// Register is one register of the bus's first window.
type Register struct {
	Name        string
	Address     int
	Access, Doc string
}

// Registers lists, by address, the registers of a design with these memories.
func Registers(memories []*memory.Spec) []Register {
	tables, _ := divide(memories)
	all := []Register{
		{"MAGIC", RegMagic, "read", fmt.Sprintf("0x%08x", Magic)},
		{"IDENTITY", RegIdentity, "read", "A hash of the hardware's shape and boot tables"},
		{"FENCE", RegFence, "write", "Completes once every earlier lookup has finished with the tables"},
		{"HOLD", RegHold, "write", "While bit 0 is set, no lookup is accepted; reset clears it"},
		{"STAMP", RegStamp, "read, write", "The host's note of what the tables hold; 0 at boot, and kept through reset"},
	}
	for piece := 1; piece < memory.Pieces(wordBits(tables)); piece++ {
		all = append(all, Register{fmt.Sprint("DATA", piece), RegData + 4*piece, "write",
			fmt.Sprintf("Bits %d and up of the next table word", 32*piece)})
	}
	return all
}

func indexBits(memories []*memory.Spec) (bits int) {
	for _, spec := range memories {
		bits = max(bits, spec.IndexBits())
	}
	return bits
}

func wordBits(memories []*memory.Spec) (bits int) {
	for _, spec := range memories {
		bits = max(bits, spec.Width)
	}
	return bits
}

func (b Bus) ports() []Port {
	return []Port{
		{"s_axil_awvalid", false, 1}, {"s_axil_awready", true, 1}, {"s_axil_awaddr", false, b.AddressBits},
		{"s_axil_wvalid", false, 1}, {"s_axil_wready", true, 1}, {"s_axil_wdata", false, 32}, {"s_axil_wstrb", false, 4},
		{"s_axil_bvalid", true, 1}, {"s_axil_bready", false, 1}, {"s_axil_bresp", true, 2},
		{"s_axil_arvalid", false, 1}, {"s_axil_arready", true, 1}, {"s_axil_araddr", false, b.AddressBits},
		{"s_axil_rvalid", true, 1}, {"s_axil_rready", false, 1}, {"s_axil_rdata", true, 32}, {"s_axil_rresp", true, 2},
	}
}
