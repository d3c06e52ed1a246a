package openflow

// Config is the switch's configuration.
type Config struct{ MissLength uint16 }

// Reply answers a request for the configuration. Fragments are always treated as any other packet.
func (c Config) Reply(xid uint32) Message {
	return New(TypeGetConfigReply, xid, put(nil, uint16(0), c.MissLength))
}

// unsupported holds the requests that have a better error than ErrBadType.
var unsupported = map[Type]Error{
	TypeExperimenter: ErrBadExperimenter, TypePortMod: ErrPortConfig, TypeTableMod: ErrTableConfig,
	TypeRoleRequest: ErrRole, TypeMeterMod: ErrOutOfMeters,
}

// Decode returns a FlowMod, GroupMod, PacketOut, Config, FlowQuery or Query, or the Type of a message that needs no
// decoding. It refuses, always with an Error, what no design could carry out.
func Decode(m Message) (request any, err error) {
	if len(m) < HeaderBytes {
		return nil, ErrBadLength
	} else if m[0] != Version {
		return nil, ErrBadVersion
	}
	c := &cursor{rest: m.Body()}
	switch m.Type() {
	case TypeHello, TypeError, TypeEchoRequest, TypeEchoReply:
		return m.Type(), nil
	case TypeFeaturesRequest, TypeGetConfigRequest, TypeBarrierRequest:
		request = m.Type()
	case TypeSetConfig:
		if c.u16() != 0 {
			return nil, ErrConfigFlags
		}
		request = Config{c.u16()}
	case TypeFlowMod:
		return c.flowMod()
	case TypeGroupMod:
		return c.groupMod()
	case TypePacketOut:
		return c.packetOut()
	case TypeMultipartRequest:
		request, err = c.query()
	default:
		if refusal, known := unsupported[m.Type()]; known {
			return nil, refusal
		}
		return nil, ErrBadType
	}
	if err == nil && !c.spent() {
		err = ErrBadLength
	}
	return request, err
}
