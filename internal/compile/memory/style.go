package memory

import (
	"fmt"
	"slices"
)

// Style is what a memory is built from. The Verilog's STYLE parameters take these numbers.
type Style int

// The styles.
const (
	BlockRAM Style = iota
	LUTRAM
	Registers
)

var styleNames = []string{"block", "lut", "registers"}

func (s Style) String() string { return styleNames[s] }

// MarshalText gives the style's name.
func (s Style) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText takes a style's name.
func (s *Style) UnmarshalText(text []byte) error {
	index := slices.Index(styleNames, string(text))
	if index < 0 {
		return fmt.Errorf("%q is not a kind of memory; choose block, lut or registers", text)
	}
	*s = Style(index)
	return nil
}

// Past these depths the read multiplexer would not fit in a clock.
const maxLUTRAMDepth, maxRegisterDepth = 64, 8

// Styles lists the styles that the target has.
func (t Target) Styles() []Style {
	if t.LUTRAM {
		return []Style{BlockRAM, LUTRAM, Registers}
	}
	return []Style{BlockRAM, Registers}
}

// Price is what a memory costs, in LUTs or the same share of the part.
func (t Target) Price(style Style, width, depth int) int {
	switch style {
	case LUTRAM:
		rows := CeilDiv(depth, 16)
		return 6*rows*CeilDiv(width, 4) + width*(rows-1)*2/3
	case Registers:
		return width * (2*depth - 1)
	}
	blocks, _ := t.Fit(width, depth)
	return blocks*t.LUTsPerBlock + width
}

// Cheapest returns the style in which a memory costs least, and that price.
func (t Target) Cheapest(width, depth int) (best Style, price int) {
	price = t.Price(BlockRAM, width, depth)
	for _, style := range t.Styles()[1:] {
		fast := depth <= maxRegisterDepth || style == LUTRAM && depth <= maxLUTRAMDepth
		if cost := t.Price(style, width, depth); fast && cost < price {
			best, price = style, cost
		}
	}
	return best, price
}
