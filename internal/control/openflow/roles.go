package openflow

// Role is a controller's standing with the switch.
type Role uint32

// The roles. NoChange only asks.
const (
	NoChange Role = iota
	Equal
	Master
	Slave
)

// RoleRequest asks for a role. Its generation counts only for Master and Slave.
type RoleRequest struct {
	Role       Role
	Generation uint64
}

func (c *cursor) roleRequest() (RoleRequest, error) {
	r := RoleRequest{Role(c.u64() >> 32), c.u64()}
	if r.Role > Slave {
		return r, ErrBadRole
	}
	return r, nil
}

// Reply gives a controller its role, and the newest generation.
func (r RoleRequest) Reply(xid uint32) Message {
	return New(TypeRoleReply, xid, put(nil, uint32(r.Role), pad(4), r.Generation))
}

// Async chooses the events that a controller gets. For packet-ins, port statuses and removed flows it has a
// bit for each reason, first for a master or an equal and then for a slave.
type Async [3][2]uint32

// DefaultAsync gives a slave only port statuses. No controller gets packet-ins on an invalid TTL.
var DefaultAsync = Async{{0b11, 0}, {0b111, 0b111}, {0b1111, 0}}

var everyReason = [len(Async{})]uint32{0b111, 0b111, 0b1111}

// WantsExpired says whether a controller, in some role, asks for packet-ins on an invalid TTL.
func (a Async) WantsExpired() bool { return (a[0][0]|a[0][1])>>invalidTTL != 0 }

// WithoutExpired takes that wish away.
func (a Async) WithoutExpired() Async {
	a[0] = [2]uint32{a[0][0] &^ (1 << invalidTTL), a[0][1] &^ (1 << invalidTTL)}
	return a
}

func (c *cursor) async() (a Async) {
	for event := range a {
		for role := range a[event] {
			a[event][role] = c.u32() & everyReason[event]
		}
	}
	return a
}

// Reply answers a request for the configuration.
func (a Async) Reply(xid uint32) Message {
	var body []byte
	for _, masks := range a {
		body = put(body, masks[0], masks[1])
	}
	return New(TypeGetAsyncReply, xid, body)
}

// Wants says whether a controller in some role is to get an event.
func (a Async) Wants(role Role, event Message) bool {
	masks, reasonAt := a[1], 0
	switch event.Type() {
	case TypePacketIn:
		masks, reasonAt = a[0], 6
	case TypeFlowRemoved:
		masks, reasonAt = a[2], 10
	}
	if role == Slave {
		masks[0] = masks[1]
	}
	return masks[0]>>event.Body()[reasonAt]&1 != 0
}

// Changes says whether a request sends a frame or changes the switch, which a slave may not.
func Changes(m Message, request any) bool {
	switch m.Type() {
	case TypePacketOut, TypeFlowMod, TypeGroupMod, TypePortMod, TypeTableMod, TypeMeterMod, TypeSetConfig:
		return true
	}
	_, setsTables := request.(TableWishes)
	return setsTables
}
