package synth

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// bit is a net's number in a Yosys netlist, or a constant such as "0".
type bit string

const (
	low  bit = `"0"`
	high bit = `"1"`
)

func (b bit) constant() bool { return strings.HasPrefix(string(b), `"`) }

func (b bit) MarshalJSON() ([]byte, error) { return []byte(b), nil }

func (b *bit) UnmarshalJSON(text []byte) error {
	*b = bit(text)
	return nil
}

type cell struct {
	HideName    int               `json:"hide_name"`
	Type        string            `json:"type"`
	Model       string            `json:"model,omitempty"`
	Parameters  map[string]any    `json:"parameters"`
	Attributes  map[string]any    `json:"attributes,omitempty"`
	Directions  map[string]string `json:"port_directions,omitempty"`
	Connections map[string][]bit  `json:"connections"`
}

// pin returns what drives a one-bit port, or absent if nothing does.
func (c *cell) pin(name string, absent bit) bit {
	if bits := c.Connections[name]; len(bits) == 1 {
		return bits[0]
	}
	return absent
}

// setting returns a string parameter. Yosys pads one that looks like a number with a space.
func (c *cell) setting(name, absent string) string {
	if text, ok := c.Parameters[name].(string); ok {
		return strings.TrimSpace(text)
	}
	return absent
}

// number returns a numeric parameter, which Yosys writes in binary or, with -compat-int, as a number. It is 0 if absent.
func (c *cell) number(name string) int64 {
	if number, ok := c.Parameters[name].(json.Number); ok {
		value, _ := number.Int64()
		return value
	}
	value, _ := strconv.ParseInt(c.setting(name, ""), 2, 64)
	return value
}

// straight says that no parameter inverts a pin or ties it to a constant.
func (c *cell) straight(pin string) bool { return c.setting(pin+"MUX", pin) == pin }

// outputs lists what a cell drives.
func (c *cell) outputs() []bit { return c.bits(true) }

// inputs lists what a cell may read, which includes ports of both directions and of an unknown one.
func (c *cell) inputs() []bit { return c.bits(false) }

func (c *cell) bits(outputs bool) (bits []bit) {
	for port, connected := range c.Connections {
		if (c.Directions[port] == "output") == outputs {
			bits = append(bits, connected...)
		}
	}
	return bits
}

// signal is a port or a named net.
type signal struct {
	HideName   int             `json:"hide_name,omitempty"`
	Direction  string          `json:"direction,omitempty"`
	Bits       []bit           `json:"bits"`
	Offset     int             `json:"offset,omitempty"`
	Upto       int             `json:"upto,omitempty"`
	Signed     int             `json:"signed,omitempty"`
	Attributes json.RawMessage `json:"attributes,omitempty"`
}

// flatModule is one module of a netlist, whose cells are taken as primitives.
type flatModule struct {
	Ports map[string]*signal `json:"ports"`
	Cells map[string]*cell   `json:"cells"`
	Nets  map[string]*signal `json:"netnames"`
	// lastNet is the highest net number, once a net has been added.
	lastNet int
}

// object is a JSON object whose values are kept as they were read.
type object map[string]json.RawMessage

// netlist is a Yosys JSON file. What it holds besides the ports, cells and nets of its modules passes through unchanged.
type netlist struct {
	file    object
	whole   map[string]object
	modules map[string]*flatModule
}

func parseNetlist(text []byte) (*netlist, error) {
	n := &netlist{}
	if err := json.Unmarshal(text, &n.file); err != nil {
		return nil, err
	}
	if n.file["modules"] == nil {
		return nil, errors.New("it has no modules")
	}
	decoder := json.NewDecoder(bytes.NewReader(n.file["modules"]))
	decoder.UseNumber()
	if err := cmp.Or(json.Unmarshal(n.file["modules"], &n.whole), decoder.Decode(&n.modules)); err != nil {
		return nil, err
	}
	for name, module := range n.modules {
		if module == nil || hasNull(module.Cells) || hasNull(module.Ports) || hasNull(module.Nets) {
			return nil, fmt.Errorf("module %q has a null in place of an object", name)
		}
		for _, c := range module.Cells {
			c.Parameters = orEmpty(c.Parameters)
			c.Directions, c.Connections = orEmpty(c.Directions), orEmpty(c.Connections)
		}
		module.Ports, module.Nets = orEmpty(module.Ports), orEmpty(module.Nets)
	}
	return n, nil
}

func hasNull[T any](items map[string]*T) bool {
	return slices.Contains(slices.Collect(maps.Values(items)), nil)
}

func orEmpty[T any](items map[string]T) map[string]T {
	if items == nil {
		return map[string]T{}
	}
	return items
}

// encode leaves modules with no cells, such as the primitives' own, as they were.
func (n *netlist) encode() (text []byte, err error) {
	for name, module := range n.modules {
		if len(module.Cells) == 0 {
			continue
		}
		for key, value := range map[string]any{"ports": module.Ports, "cells": module.Cells, "netnames": module.Nets} {
			if n.whole[name][key], err = plainJSON(value); err != nil {
				return nil, err
			}
		}
	}
	if n.file["modules"], err = plainJSON(n.whole); err != nil {
		return nil, err
	}
	return plainJSON(n.file)
}

// editNetlist rewrites the top module of a Yosys JSON file.
func editNetlist(path, top string, edit func(*flatModule)) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	n, err := parseNetlist(text)
	if err != nil {
		return fmt.Errorf("reading Yosys's netlist: %w", err)
	}
	if n.modules[top] == nil {
		return fmt.Errorf("the netlist from Yosys has no module %s", top)
	}
	edit(n.modules[top])
	if text, err = n.encode(); err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o666)
}

// eachBit visits every mention of a net.
func (m *flatModule) eachBit(visit func(*bit)) {
	all := func(bits []bit) {
		for i := range bits {
			visit(&bits[i])
		}
	}
	for _, c := range m.Cells {
		for _, bits := range c.Connections {
			all(bits)
		}
	}
	for _, signals := range []map[string]*signal{m.Ports, m.Nets} {
		for _, s := range signals {
			all(s.Bits)
		}
	}
}

// copyFlipFlop adds a flip-flop like pattern with another input, and returns its output, a new net named after stem.
func (m *flatModule) copyFlipFlop(pattern *cell, input bit, stem string) bit {
	if m.lastNet == 0 {
		m.eachBit(func(net *bit) {
			if number, err := strconv.Atoi(string(*net)); err == nil {
				m.lastNet = max(m.lastNet, number)
			}
		})
	}
	m.lastNet++
	output, name := bit(strconv.Itoa(m.lastNet)), fmt.Sprint(stem, "_", m.lastNet)
	for m.Nets[name] != nil || m.Cells[name+"_ff"] != nil {
		name += "_"
	}
	added := *pattern
	added.Connections = map[string][]bit{}
	for port, bits := range pattern.Connections {
		added.Connections[port] = slices.Clone(bits)
	}
	added.Connections["DI"], added.Connections["Q"] = []bit{input}, []bit{output}
	m.Cells[name+"_ff"], m.Nets[name] = &added, &signal{Bits: []bit{output}}
	return output
}

// plainJSON leaves < and > as they are, since older versions of Yosys read no \u escapes.
func plainJSON(value any) ([]byte, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return []byte(text.String()), err
}
