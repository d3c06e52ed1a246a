package ofctl

import (
	"fmt"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

// Port numbers with a meaning of their own.
const (
	LastPhysicalPort    = 0xffffff00
	FirstReservedPort   = 0xfffffff8
	ControllerPort      = 0xfffffffd
	AnyPort             = 0xffffffff
	firstReservedPort16 = 0xfff8 // OpenFlow 1.0's number for the same port, which old dumps print
)

var reservedPorts = [...]string{"IN_PORT", "TABLE", "NORMAL", "FLOOD", "ALL", "CONTROLLER", "LOCAL", "ANY"}

// ParsePort reads a port's number, or else returns its name.
func ParsePort(text string) (number uint32, name string, err error) {
	if text != "" && format.IsDigit(text[0]) {
		if n, err := strconv.ParseUint(text, 10, 32); err == nil {
			if n >= firstReservedPort16 && n <= 0xffff {
				n += FirstReservedPort - firstReservedPort16
			}
			return uint32(n), "", nil
		}
		if n, ok := parsePrefixed(text); ok {
			return n, "", nil
		}
	}
	if strings.EqualFold(text, "NONE") {
		text = "ANY"
	}
	for i, reserved := range reservedPorts {
		if strings.EqualFold(text, reserved) {
			return FirstReservedPort + uint32(i), "", nil
		}
	}
	if name, ok := parseName(text); ok {
		return 0, name, nil
	}
	return 0, "", fmt.Errorf("%s is not a port; give a 32-bit number without a mask, or a name, in double quotes unless it starts with a letter", format.Quote(text))
}

// parsePrefixed reads a port's number in the base that its prefix gives. Hexadecimal takes no underscores.
func parsePrefixed(text string) (uint32, bool) {
	base := 0
	if digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x"); isHex {
		text, base = digits, 16
	}
	n, err := strconv.ParseUint(text, base, 32)
	return uint32(n), err == nil
}

// parseName reads the name of a port or a table.
func parseName(text string) (name string, ok bool) {
	if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return text[1 : len(text)-1], true
	}
	return text, text != "" && (text[0] == '_' || 'a' <= text[0]|0x20 && text[0]|0x20 <= 'z') && !strings.ContainsAny(text, `"=[`)
}

// AppendPort writes a port so that ParsePort reads it back.
func AppendPort(text []byte, port uint32) []byte {
	switch {
	case port >= FirstReservedPort:
		return append(text, reservedPorts[port-FirstReservedPort]...)
	case port >= firstReservedPort16 && port <= 0xffff:
		return fmt.Appendf(text, "%#x", port) // in decimal it would read back as a reserved port
	}
	return strconv.AppendUint(text, uint64(port), 10)
}

// PortNumber returns 0 for what is not a port, such as a register.
func PortNumber(text string, ports map[string]uint32) uint32 {
	number, name, _ := ParsePort(text)
	if name != "" {
		return ports[name]
	}
	return number
}
