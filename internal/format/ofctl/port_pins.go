package ofctl

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"fsngen/internal/format"
)

// PortPinFormat is the comment that gives a named port its number, which the syntax of ovs-ofctl cannot.
const PortPinFormat = "# fsngen: port %d is \"%s\"\n"

var portPin = regexp.MustCompile(`^# fsngen: port (\d+) is "(.+)"$`)

// PinnedPorts returns the numbers that the file's comments give to named ports.
func PinnedPorts(t *format.Text) (map[string]uint32, error) {
	ports := map[string]uint32{}
	for l := range t.Lines() {
		if pin := portPin.FindStringSubmatch(l.Content); pin != nil {
			number, err := strconv.ParseUint(pin[1], 10, 32)
			if err != nil || number == 0 || number > LastPhysicalPort {
				return nil, t.Fault(l.Number, fmt.Sprintf("%s is not a physical port; write a number from 1 to %d", format.Quote(pin[1]), uint32(LastPhysicalPort)))
			}
			ports[pin[2]] = uint32(number)
		}
	}
	return ports, nil
}

// PortPins is the comments that give those numbers.
func PortPins(ports map[string]uint32) (text string) {
	for _, name := range slices.Sorted(maps.Keys(ports)) {
		text += fmt.Sprintf(PortPinFormat, ports[name], name)
	}
	return text
}

// NumberAround adds to pinned each of the names that it lacks, with the lowest number that neither uses.
func (p Ports) NumberAround(pinned map[string]uint32) {
	for name, number := range pinned {
		delete(p.Names, name)
		p.Numbers[number] = true
	}
	maps.Copy(pinned, p.NumberNames())
}
