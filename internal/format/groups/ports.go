package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
)

const (
	controllerPort = 0xfffffffd
	anyPort        = 0xffffffff
)

// WriteGroups says in comments, which ovs-ofctl passes over, what its syntax cannot.
const (
	portPinFormat = "# fsngen: port %d is \"%s\"\n"
	nextHopsMark  = "# fsngen: next hops"
)

var portPin = regexp.MustCompile(`^# fsngen: port (\d+) is "(.+)"$`)

// pinnedPorts returns the numbers that the file's comments give to named ports.
func pinnedPorts(t *text) (map[string]uint32, error) {
	ports := map[string]uint32{}
	for l := range t.lines() {
		if pin := portPin.FindStringSubmatch(l.content); pin != nil {
			number, err := strconv.ParseUint(pin[1], 10, 32)
			if err != nil || number == 0 || number > lastPhysicalPort {
				return nil, t.fault(l.number, fmt.Sprintf("%s is not a physical port; write a number from 1 to %d", quote(pin[1]), uint32(lastPhysicalPort)))
			}
			ports[pin[2]] = uint32(number)
		}
	}
	return ports, nil
}

// numberGroupPorts adds to ports each name that it lacks, with the lowest number that the file does not use.
func numberGroupPorts(groups []writtenGroup, ports map[string]uint32) {
	refs := &references{portNumbers: map[uint32]bool{}, portNames: map[string]bool{}}
	for _, group := range groups {
		for i := range group.Buckets {
			for _, port := range append(group.outputs(i), group.watches[i]) {
				refs.addPort(port)
			}
		}
	}
	for name, number := range ports {
		delete(refs.portNames, name)
		refs.portNumbers[number] = true
	}
	maps.Copy(ports, refs.numberPorts())
}

func (g *writtenGroup) outputs(bucket int) []string {
	if g.toNextHops {
		return nil
	}
	return outputsOf(g.Buckets[bucket].Actions)
}

// resolve fills in what depends on the ports' numbers.
func (g *writtenGroup) resolve(ports map[string]uint32) Group {
	for i := range g.Buckets {
		bucket := &g.Buckets[i]
		bucket.Watch = portNumber(g.watches[i], ports)
		var physical []uint32
		for _, output := range g.outputs(i) {
			port := portNumber(output, ports)
			bucket.Controller = bucket.Controller || port == controllerPort
			if port != 0 && port <= lastPhysicalPort {
				physical = append(physical, port)
			}
		}
		if physical = slices.Compact(physical); len(physical) == 1 {
			bucket.Port = physical[0]
		}
	}
	g.RoundRobin = g.method == "round_robin" || g.method == "" && g.Shares()
	return g.Group
}

// portNumber returns 0 for what is not a port, such as a register.
func portNumber(text string, ports map[string]uint32) uint32 {
	number, name, _ := parsePort(text)
	if name != "" {
		return ports[name]
	}
	return number
}
