// Package status reads the state of a board: its links, its counters and how full its tables are. It changes nothing.
package status

import (
	"errors"
	"fmt"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/golden"
	"fsngen/hdlgen"
)

// Report is a board's state. What its design or bitstream lacks is left out.
type Report struct {
	Identity string `json:"identity"`
	Stamp    string `json:"stamp"`
	Ports    []Port `json:"ports,omitempty"`
	// Diverting says that received frames skip the tables, as a loopback test that was killed leaves them.
	Diverting  bool        `json:"diverting"`
	Controller *Controller `json:"controller,omitempty"`
	// Verdicts counts the frames that the tables forwarded, and those that they dropped for each reason.
	Verdicts map[string]uint32 `json:"verdicts,omitempty"`
	// Tables is empty unless TablesKnown.
	TablesKnown bool       `json:"tables_known"`
	Tables      []TableUse `json:"tables"`
}

// Port is a port's link, what its jack has counted, and what the tables have taken from it and given it.
type Port struct {
	serial.Link
	*serial.EthernetCounts
	Switched
}

// Switched is the traffic between a port and the tables.
type Switched struct {
	RxPackets uint32 `json:"rx_packets"`
	TxPackets uint32 `json:"tx_packets"`
	RxBytes   uint64 `json:"rx_bytes"`
	TxBytes   uint64 `json:"tx_bytes"`
}

// Controller is the controller port, with the frames that the host was too slow for.
type Controller struct {
	Switched
	Dropped serial.Drops `json:"dropped"`
}

// TableUse is how full a table or memory is. Capacity is 0 where it depends on what the table holds.
type TableUse struct {
	Name     string `json:"name"`
	Used     int    `json:"used"`
	Capacity int    `json:"capacity,omitempty"`
	Unit     string `json:"unit"`
}

// Read asks a board that runs the design.
func Read(design *hdlgen.Design, line *serial.Port) (*Report, error) {
	driver, err := device.Open(design, line, device.Options{})
	if err != nil {
		return nil, err
	}
	stamp, err := line.Read(hdlgen.RegStamp)
	if err != nil {
		return nil, err
	}
	r := &Report{Identity: fmt.Sprintf("%08x", design.Bus.Identity), Stamp: fmt.Sprintf("%08x", stamp), TablesKnown: driver.Known(), Tables: []TableUse{}}
	if driver.Known() {
		r.Tables = tableUse(design, driver)
	}
	if design.Switch == nil {
		return r, nil
	}
	if line.HasControllerPort() {
		if err := r.readPorts(line); err != nil {
			return nil, err
		}
	} else {
		for number := 1; number <= design.Switch.Ports; number++ {
			r.Ports = append(r.Ports, Port{Link: serial.Link{Port: number, Up: true}})
		}
	}
	return r, r.readCore(design, driver)
}

func (r *Report) readPorts(line *serial.Port) error {
	links, err := line.Links()
	if err != nil {
		return err
	}
	for _, link := range links {
		port := Port{Link: link}
		if link.Ethernet {
			counts, err := line.EthernetCounts(link.Port)
			if err != nil {
				return err
			}
			port.EthernetCounts = &counts
		}
		r.Ports = append(r.Ports, port)
	}
	if r.Diverting, err = line.Diverting(); err != nil && !errors.Is(err, serial.ErrNoEthernet) {
		return err
	}
	r.Controller = &Controller{}
	r.Controller.Dropped, err = line.Drops()
	return err
}

func (r *Report) readCore(design *hdlgen.Design, driver *device.Device) error {
	for number := range design.Switch.Ports + 1 {
		counts, err := driver.PortCounts(number)
		if err != nil {
			return err
		} else if number > 0 {
			r.Ports[number-1].Switched = Switched(counts)
		} else if r.Controller != nil {
			r.Controller.Switched = Switched(counts)
		}
	}
	verdicts, err := driver.Verdicts()
	if err != nil {
		return err
	}
	r.Verdicts = map[string]uint32{}
	for verdict, count := range verdicts {
		r.Verdicts[golden.FrameVerdict(verdict).String()] = count
	}
	return nil
}

func tableUse(design *hdlgen.Design, driver *device.Device) []TableUse {
	all := []TableUse{}
	if design.Flows != nil {
		flows, held := driver.Flows().Flows, map[int]int{}
		for _, flow := range flows {
			held[flow.Table]++
		}
		for _, t := range design.Flows.Tables {
			use := TableUse{fmt.Sprint("table ", t.Table), held[t.Table], t.Geometry.Rules(), "flows"}
			if t.SharedBy > 1 {
				use.Capacity = 0
			}
			all = append(all, use)
		}
		if t := design.Flows.Tables[0]; t.SharedBy > 1 {
			all = append(all, TableUse{"all tables", len(flows), t.Geometry.Rules(), "flows"})
		}
	}
	if design.Groups != nil {
		all = append(all, TableUse{"groups", len(driver.Groups()), design.Groups.Slots, "groups"})
	}
	if design.Labels != nil {
		all = append(all, TableUse{"labels", len(driver.Labels().Swaps), 0, "swaps"})
	}
	if design.TCAM != nil {
		all = append(all, TableUse{"tcam", len(driver.Entries()), design.TCAM.Entries, "entries"})
	}
	if design.Routes != nil {
		all = append(all, TableUse{"routes", len(driver.Routes()), 0, "routes"})
		for _, m := range driver.RouteMemories() {
			all = append(all, TableUse{m.Name, m.Used, m.Depth, "words"})
		}
	}
	return all
}
