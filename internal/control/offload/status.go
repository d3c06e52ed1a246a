package offload

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/internal/sys/outfolder"
)

// Status is what a running offload has done. It is at most a second old.
type Status struct {
	Routes RouteCounts `json:"routes"`
	// Neighbours counts those that the hardware can send to.
	Neighbours int `json:"neighbours"`
	// Notes say what is left to the kernel, and why.
	Notes []string `json:"notes"`
	// Changes counts the entries written or deleted, and Resynchronisations the times that netlink lost messages.
	Changes            uint64       `json:"changes"`
	Resynchronisations uint64       `json:"resynchronisations"`
	Ports              []PortStatus `json:"ports"`
}

// RouteCounts counts the kernel's prefixes. The traffic of the last three goes through the kernel.
type RouteCounts struct {
	Known     int `json:"known"`
	Offloaded int `json:"offloaded"`
	NoRoom    int `json:"no_room"`
	Elsewhere int `json:"other_interface"`
	Special   int `json:"unsupported"`
}

func (c RouteCounts) String() string {
	return fmt.Sprintf("%d of %d routes are in the hardware; left to the kernel are %d for lack of room, %d that lead out of other interfaces, and %d that only it can follow",
		c.Offloaded, c.Known, c.NoRoom, c.Elsewhere, c.Special)
}

// PortStatus is a port's link and traffic.
type PortStatus struct {
	Interface string `json:"interface"`
	Up        bool   `json:"up"`
	RxPackets uint64 `json:"rx_packets"`
	TxPackets uint64 `json:"tx_packets"`
	RxBytes   uint64 `json:"rx_bytes"`
	TxBytes   uint64 `json:"tx_bytes"`
	// ToKernel and FromKernel count the frames that crossed the port's interface.
	ToKernel   uint64 `json:"to_kernel"`
	FromKernel uint64 `json:"from_kernel"`
}

// Status describes the last view that was followed. It has no ports.
func (m *Mirror) Status() Status {
	s := Status{Routes: RouteCounts{Known: len(m.plan.view.Routes)}, Notes: append([]string{}, m.plan.notes...), Changes: m.changes}
	for prefix, route := range m.plan.view.Routes {
		held, present := m.routes[prefix]
		switch {
		case route.Kind == kernel.Elsewhere:
			s.Routes.Elsewhere++
		case route.Kind == kernel.Special:
			s.Routes.Special++
		case present && slices.Contains(m.plan.routes[prefix], held):
			s.Routes.Offloaded++
		default:
			s.Routes.NoRoom++
		}
	}
	for hop := range m.plan.view.Neighbours {
		if m.current[groupID(hopName(hop))] {
			s.Neighbours++
		}
	}
	lacking := 0
	for prefix, isHost := range m.plan.hosts {
		if isHost && !slices.Contains(m.plan.routes[prefix], m.routes[prefix]) {
			lacking++
		}
	}
	if lacking > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%d neighbours are left to the kernel for lack of room; generate again with more --neighbours", lacking))
	}
	return s
}

// statusFile is where a running offload keeps its status, since it has the serial line to itself. It holds a lock meanwhile.
type statusFile struct {
	path string
	lock *flock.Flock
}

func statusFileOf(design *hdlgen.Design) statusFile {
	path := filepath.Join(design.Dir, hdlgen.StateDir, "offload.json")
	return statusFile{path, flock.New(path + ".lock")}
}

// claim says whether this process now keeps the file.
func (f statusFile) claim() (bool, error) {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return false, err
	}
	locked, err := f.lock.TryLock()
	if locked {
		_ = os.Remove(f.path) // a killed process leaves one
	}
	return locked, err
}

func (f statusFile) write(s Status) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return outfolder.WriteWhole(f.path, text)
}

func (f statusFile) release() {
	_ = os.Remove(f.path)
	_ = f.lock.Unlock()
}

// ReadStatus returns the status of the offload that is running a design, or nil if none is.
func ReadStatus(design *hdlgen.Design) (*Status, error) {
	f := statusFileOf(design)
	text, err := os.ReadFile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if free, err := f.lock.TryRLock(); free || err != nil {
		return nil, errors.Join(err, f.lock.Unlock())
	}
	s := &Status{}
	return s, json.Unmarshal(text, s)
}
