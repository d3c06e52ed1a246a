package openflow

// Part is the type of a multipart request or reply.
type Part uint16

// The parts that the switch answers.
const (
	DescriptionPart      Part = 0
	FlowPart             Part = 1
	AggregatePart        Part = 2
	TablePart            Part = 3
	PortPart             Part = 4
	QueuePart            Part = 5
	GroupPart            Part = 6
	GroupDescriptionPart Part = 7
	GroupFeaturesPart    Part = 8
	MeterPart            Part = 9
	MeterConfigPart      Part = 10
	MeterFeaturesPart    Part = 11
	TableFeaturesPart    Part = 12
	PortDescriptionPart  Part = 13
)

const (
	morePartsFlag  = 1
	maxRecordBytes = MaxBytes - HeaderBytes - 8
)

// Query is a multipart request that is not about flows.
type Query struct {
	Part Part
	// ID is the port of a PortPart or a QueuePart, the group of a GroupPart, or a meter.
	ID uint32
}

func (c *cursor) query() (any, error) {
	q, flags := Query{Part: Part(c.u16())}, c.u16()
	switch c.take(4); {
	case c.short:
		return nil, ErrBadLength
	case q.Part == TableFeaturesPart && len(c.rest) > 0:
		return c.tableWishes(flags&morePartsFlag != 0)
	case flags&morePartsFlag != 0:
		return nil, ErrMultipartOverflow
	}
	switch q.Part {
	case FlowPart, AggregatePart:
		return c.flowQuery(q.Part == AggregatePart)
	case PortPart, GroupPart, MeterPart, MeterConfigPart:
		q.ID = uint32(c.u64() >> 32)
	case QueuePart:
		const allQueues = 0xffffffff
		if q.ID = c.u32(); c.u32() != allQueues && !c.short {
			return nil, ErrBadQueue
		}
	case MeterFeaturesPart, DescriptionPart, TablePart, GroupDescriptionPart, GroupFeaturesPart, TableFeaturesPart, PortDescriptionPart:
	case experiments:
		return nil, ErrBadExperimenter
	default:
		return nil, ErrBadMultipart
	}
	return q, nil
}

// Reply packs records into as few messages as hold them. No record is split.
func (p Part) Reply(xid uint32, records ...[]byte) (messages []Message) {
	var body []byte
	flush := func(flags uint16) {
		messages, body = append(messages, New(TypeMultipartReply, xid, put(nil, uint16(p), flags, pad(4), body))), body[:0]
	}
	for _, record := range records {
		if len(body)+len(record) > maxRecordBytes {
			flush(morePartsFlag)
		}
		body = append(body, record...)
	}
	flush(0)
	return messages
}

// Description is the DescriptionPart reply.
func Description(maker, hardware, software, serial, datapath string) []byte {
	return put(nil, text(maker, 256), text(hardware, 256), text(software, 256), text(serial, 32), text(datapath, 256))
}

// Aggregate is the AggregatePart reply.
func Aggregate(packets, bytes uint64, flows int) []byte {
	return put(nil, packets, bytes, uint32(flows), pad(4))
}

// TableStats is a table's part of a TablePart reply.
func TableStats(table, flows int, lookups, matched uint64) []byte {
	return put(nil, uint8(table), pad(3), uint32(flows), lookups, matched)
}
