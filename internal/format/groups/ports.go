package groups

import "fsngen/internal/format/ofctl"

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
	mentioned.NumberAround(ports)
}

func (g *writtenGroup) outputs(bucket int) []string {
	// A group takes the place of the output.
	if g.toNextHops || len(ofctl.GroupsNamed(g.Buckets[bucket].Actions)) > 0 {
		return nil
	}
	return ofctl.OutputsOf(g.Buckets[bucket].Actions)
}

// resolve fills in what depends on the ports' numbers.
func (g *writtenGroup) resolve(ports map[string]uint32) Group {
	for i := range g.Buckets {
		bucket := &g.Buckets[i]
		bucket.Watch = ofctl.PortNumber(g.watches[i], ports)
		// A bucket's actions are a set, in which the last output stands.
		if outputs := g.outputs(i); len(outputs) > 0 {
			port := ofctl.PortNumber(outputs[len(outputs)-1], ports)
			if bucket.Controller = port == ofctl.ControllerPort; port <= ofctl.LastPhysicalPort {
				bucket.Port = port
			}
		}
	}
	return g.Group
}
