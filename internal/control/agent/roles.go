package agent

import (
	"math"

	"fsngen/internal/control/openflow"
)

// takeRole carries out a role request. A new master makes the old one a slave.
func (a *Agent) takeRole(c *connection, r openflow.RoleRequest) (openflow.RoleRequest, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if r.Role == openflow.Master || r.Role == openflow.Slave {
		// Generations wrap, so their difference decides.
		if a.generation != nil && int64(r.Generation-*a.generation) < 0 {
			return r, openflow.ErrStaleRole
		}
		a.generation = new(r.Generation)
	}
	for other := range a.connections {
		if r.Role == openflow.Master && other.role == openflow.Master {
			other.role = openflow.Slave
		}
	}
	if r.Role != openflow.NoChange {
		c.role = r.Role
	}
	held := openflow.RoleRequest{Role: c.role, Generation: math.MaxUint64}
	if a.generation != nil {
		held.Generation = *a.generation
	}
	return held, nil
}

func (a *Agent) isSlave(c *connection) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return c.role == openflow.Slave
}
