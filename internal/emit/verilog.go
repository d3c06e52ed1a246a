package emit

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

func bus(width int) string { return fmt.Sprintf("[%d:0]", width-1) }

func portDeclaration(p Port) string {
	direction := "input  wire "
	if p.Output {
		direction = "output wire "
	}
	if p.Width == 1 && !strings.HasSuffix(p.Name, "_tuser") && p.Name != "port_up" {
		return direction + p.Name
	}
	return direction + bus(p.Width) + " " + p.Name
}

// bitRange is a field's bits, as the datasheet gives them.
func bitRange(f memory.Field) string { return fmt.Sprintf("%d:%d", f.LSB+f.Width-1, f.LSB) }

// widen selects a field with zeros above it. An absent field is all zeros.
func widen(word string, f memory.Field, width int) string {
	return padded(word, f, width, "{%[2]d'd0, %[1]s}")
}

// alignTop selects a field with zeros below it.
func alignTop(word string, f memory.Field, width int) string {
	return padded(word, f, width, "{%[1]s, %[2]d'd0}")
}

func padded(word string, f memory.Field, width int, format string) string {
	switch f.Width {
	case 0:
		return fmt.Sprintf("%d'd0", width)
	case width:
		return field(word, f)
	}
	return fmt.Sprintf(format, field(word, f), width-f.Width)
}

// widenAll concatenates fields of one width, the first at the bottom.
func widenAll(word string, fields []memory.Field, width int) string {
	var parts []string
	for _, f := range fields {
		parts = append(parts, widen(word, f, width))
	}
	return concatenation(parts)
}

// concatenation joins parts, the first at the bottom, and breaks long lines.
func concatenation(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	const lineWidth = 80
	text, lineStart := "{", 0
	for i, part := range slices.Backward(parts) {
		if text += part; i > 0 && len(constantUse.ReplaceAllString(text[lineStart:], "$1")) > lineWidth {
			text += ",\n            "
			lineStart = len(text)
		} else if i > 0 {
			text += ", "
		}
	}
	return text + "}"
}

func literal(value table.Value, width int) string {
	return fmt.Sprintf("%d'h%s", width, strings.TrimPrefix(value.String(), "0x"))
}

// Tools want a time scale in every file or in none. Verilator can be told to take any mix.
const timescale = "`ifdef VERILATOR\n/* verilator lint_off TIMESCALEMOD */\n`elsif FSNGEN_NO_TIMESCALE\n`else\n`timescale 1ns / 1ps\n`endif\n"

// WithTimescale returns a module's source as a design holds it: fit to stand beside files that have a time scale.
func WithTimescale(source string) string {
	const opening = "`default_nettype none\n"
	return strings.Replace(source, opening, timescale+opening, 1)
}
