package groups

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

// PortPinFormat is the comment that gives a named port its number, which the syntax of ovs-ofctl cannot.
const PortPinFormat = "# fsngen: port %d is \"%s\"\n"

var portPin = regexp.MustCompile(`^# fsngen: port (\d+) is "(.+)"$`)

// pinnedPorts returns the numbers that the file's comments give to named ports.
func pinnedPorts(t *format.Text) (map[string]uint32, error) {
	ports := map[string]uint32{}
	for l := range t.Lines() {
		if pin := portPin.FindStringSubmatch(l.Content); pin != nil {
			number, err := strconv.ParseUint(pin[1], 10, 32)
			if err != nil || number == 0 || number > ofctl.LastPhysicalPort {
				return nil, t.Fault(l.Number, fmt.Sprintf("%s is not a physical port; write a number from 1 to %d", format.Quote(pin[1]), uint32(ofctl.LastPhysicalPort)))
			}
			ports[pin[2]] = uint32(number)
		}
	}
	return ports, nil
}

// numberGroupPorts adds to ports each name that it lacks, with the lowest number that the file does not use.
func numberGroupPorts(groups []writtenGroup, ports map[string]uint32) {
	mentioned := ofctl.NewPorts()
	for _, group := range groups {
		for i := range group.Buckets {
			for _, port := range append(group.outputs(i), group.watches[i]) {
				mentioned.Add(port)
			}
		}
	}
	for name, number := range ports {
		delete(mentioned.Names, name)
		mentioned.Numbers[number] = true
	}
	maps.Copy(ports, mentioned.NumberNames())
}

func (g *writtenGroup) outputs(bucket int) []string {
	if g.toNextHops {
		return nil
	}
	return ofctl.OutputsOf(g.Buckets[bucket].Actions)
}

// resolve fills in what depends on the ports' numbers.
func (g *writtenGroup) resolve(ports map[string]uint32) Group {
	for i := range g.Buckets {
		bucket := &g.Buckets[i]
		bucket.Watch = ofctl.PortNumber(g.watches[i], ports)
		var physical []uint32
		for _, output := range g.outputs(i) {
			port := ofctl.PortNumber(output, ports)
			bucket.Controller = bucket.Controller || port == ofctl.ControllerPort
			if port != 0 && port <= ofctl.LastPhysicalPort {
				physical = append(physical, port)
			}
		}
		if physical = slices.Compact(physical); len(physical) == 1 {
			bucket.Port = physical[0]
		}
	}
	return g.Group
}
