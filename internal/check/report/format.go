package report

import (
	"fmt"
	"strconv"

	"fsngen/internal/compile/memory"
)

// number groups the digits of a count in threes.
func number(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(n) + " " + noun
}

// share is a percentage, and 0 of nothing.
func share(part, whole int) float64 {
	if whole <= 0 {
		return 0
	}
	return 100 * float64(part) / float64(whole)
}

// bar is the length of a bar in percent, which shows even the least part that is not zero.
func bar(part, whole int) string {
	if part <= 0 {
		return "0"
	}
	return fmt.Sprintf("%.1f", min(max(share(part, whole), 0.6), 100))
}

func bitRange(f memory.Field) string {
	if f.Width == 1 {
		return fmt.Sprint(f.LSB)
	}
	return fmt.Sprintf("%d:%d", f.LSB+f.Width-1, f.LSB)
}

func styleName(style memory.Style) string {
	return map[memory.Style]string{memory.BlockRAM: "block RAM", memory.LUTRAM: "LUT RAM", memory.Registers: "registers"}[style]
}
