package table

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	firstReservedPort   = 0xfffffff8
	firstReservedPort16 = 0xfff8 // OpenFlow 1.0's number for the same port, which old dumps print
)

var reservedPorts = [...]string{"IN_PORT", "TABLE", "NORMAL", "FLOOD", "ALL", "CONTROLLER", "LOCAL", "ANY"}

// parsePort reads a port's number, or else returns its name.
func parsePort(text string) (number uint32, name string, err error) {
	if text != "" && isDigit(text[0]) {
		if n, err := strconv.ParseUint(text, 10, 32); err == nil {
			if n >= firstReservedPort16 && n <= 0xffff {
				n += firstReservedPort - firstReservedPort16
			}
			return uint32(n), "", nil
		}
		if n, ok := parseFieldValue(text, inHex, 32); ok {
			return uint32(n.Lo), "", nil
		}
	}
	if strings.EqualFold(text, "NONE") {
		text = "ANY"
	}
	for i, reserved := range reservedPorts {
		if strings.EqualFold(text, reserved) {
			return firstReservedPort + uint32(i), "", nil
		}
	}
	if name, ok := parseName(text); ok {
		return 0, name, nil
	}
	return 0, "", fmt.Errorf("%s is not a port; give a 32-bit number without a mask, or a name, in double quotes unless it starts with a letter", quote(text))
}

// parseName reads the name of a port or a table.
func parseName(text string) (name string, ok bool) {
	if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return text[1 : len(text)-1], true
	}
	return text, text != "" && (text[0] == '_' || 'a' <= text[0]|0x20 && text[0]|0x20 <= 'z') && !strings.ContainsAny(text, `"=[`)
}

func appendPort(text []byte, port uint32) []byte {
	switch {
	case port >= firstReservedPort:
		return append(text, reservedPorts[port-firstReservedPort]...)
	case port >= firstReservedPort16 && port <= 0xffff:
		return fmt.Appendf(text, "%#x", port) // in decimal it would read back as a reserved port
	}
	return strconv.AppendUint(text, uint64(port), 10)
}
