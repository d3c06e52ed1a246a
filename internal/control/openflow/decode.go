package openflow

// Config is the switch's configuration.
type Config struct{ MissLength uint16 }

// Reply answers a request for the configuration. Fragments are always treated as any other packet.
func (c Config) Reply(xid uint32) Message {
	return New(TypeGetConfigReply, xid, put(nil, uint16(0), c.MissLength))
}

// TableMod configures a table, or AllTables. OpenFlow 1.3 leaves it nothing to change.
type TableMod struct{ Table int }

// QueueRequest asks for the queues of a port, or of PortAny.
type QueueRequest struct{ Port uint32 }

// Reply lists no queues.
func (q QueueRequest) Reply(xid uint32) Message {
	return New(TypeQueueConfigReply, xid, put(nil, q.Port, pad(4)))
}

// Decode returns one of this package's requests, or the Type of a message that needs no decoding.
// It refuses, always with an Error, what no design could carry out.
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
	case TypeFeaturesRequest, TypeGetConfigRequest, TypeBarrierRequest, TypeGetAsyncRequest:
		request = m.Type()
	case TypeRoleRequest:
		request, err = c.roleRequest()
	case TypeSetAsync:
		request = c.async()
	case TypeQueueConfigRequest:
		request = QueueRequest{uint32(c.u64() >> 32)}
	case TypeTableMod:
		const deprecatedBits = 0b11
		if request = (TableMod{int(c.u32() >> 24)}); c.u32()&^deprecatedBits != 0 {
			return nil, ErrTableConfig
		}
	case TypeMeterMod:
		return c.meterMod()
	case TypePortMod:
		request, err = c.portMod()
	case TypeExperimenter:
		return nil, ErrBadExperimenter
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
		return nil, ErrBadType
	}
	if err == nil && !c.spent() {
		err = ErrBadLength
	}
	return request, err
}
