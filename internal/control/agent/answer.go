package agent

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/control/openflow"
)

// loggedRefusalRate keeps a stream of bad requests from filling a disk.
const loggedRefusalRate = 20

// answer carries out a request, and returns its replies or its error.
func (a *Agent) answer(c *connection, m openflow.Message) (replies []openflow.Message) {
	request, err := openflow.Decode(m)
	if openflow.Changes(m, request) && a.isSlave(c) {
		err = openflow.ErrIsSlave
	} else if err == nil {
		replies, err = a.carryOut(c, m, request)
	}
	if err == nil {
		return replies
	}
	refusal := openflow.ErrNotPermitted
	errors.As(err, &refusal)
	if m.Type() == openflow.TypeError {
		return nil // two ends that answered errors with errors would never stop
	}
	a.mu.Lock()
	logged := a.refusalsLogged.take(a.now(), loggedRefusalRate)
	a.mu.Unlock()
	if logged {
		a.options.Log("%s was refused: %v", m.Type(), err)
	}
	return []openflow.Message{refusal.Reply(m)}
}

func (a *Agent) carryOut(c *connection, m openflow.Message, request any) ([]openflow.Message, error) {
	one := func(reply openflow.Message) ([]openflow.Message, error) { return []openflow.Message{reply}, nil }
	switch m.Type() {
	case openflow.TypeEchoRequest:
		return one(openflow.New(openflow.TypeEchoReply, m.XID(), m.Body()))
	case openflow.TypeBarrierRequest:
		return one(openflow.New(openflow.TypeBarrierReply, m.XID(), nil))
	case openflow.TypeFeaturesRequest:
		return one(openflow.FeaturesReply(m.XID(), a.options.DatapathID, slices.Max(a.tableNumbers())+1))
	case openflow.TypeGetAsyncRequest:
		return one(c.async.Reply(m.XID())) // only this goroutine changes it
	case openflow.TypeHello, openflow.TypeEchoReply, openflow.TypeError:
		return nil, nil
	}
	switch r := request.(type) {
	case openflow.PacketOut:
		return nil, a.packetOut(r)
	case openflow.RoleRequest:
		held, err := a.takeRole(c, r)
		return []openflow.Message{held.Reply(m.XID())}, err
	case openflow.Async:
		return nil, a.setAsync(c, r)
	case openflow.TableMod:
		if _, exists := a.features[r.Table]; !exists && r.Table != openflow.AllTables {
			return nil, openflow.ErrTableModTable
		}
		return nil, nil
	case openflow.QueueRequest:
		return []openflow.Message{r.Reply(m.XID())}, a.checkQueuePort(r.Port)
	case openflow.TableWishes:
		return a.grant(c, m.XID(), r)
	}
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	switch r := request.(type) {
	case openflow.FlowMod:
		return nil, a.flowMod(r)
	case openflow.GroupMod:
		return nil, a.groupMod(r)
	case openflow.MeterMod:
		return nil, a.meterMod(r)
	case openflow.PortMod:
		return nil, a.portMod(c, r)
	case openflow.FlowQuery:
		return a.flowStats(m.XID(), r)
	case openflow.Query:
		records, err := a.records(r)
		return r.Part.Reply(m.XID(), records...), err
	case openflow.Config:
		a.config = r
		return nil, nil
	}
	return one(a.config.Reply(m.XID()))
}

// grant answers a table-features request that the design satisfies as it is. The flows stay.
func (a *Agent) grant(c *connection, xid uint32, wishes openflow.TableWishes) (replies []openflow.Message, err error) {
	refused := c.wishRefused
	for _, wish := range wishes.Tables {
		if own, exists := a.features[wish.Table]; refused || err != nil {
			break
		} else if exists {
			err = own.Grants(wish)
		} else {
			err = because(openflow.ErrFeaturesTable, fmt.Errorf("generate the switch with --tables %d", wish.Table+1))
		}
	}
	if c.wishRefused = wishes.More && (refused || err != nil); wishes.More || refused || err != nil {
		return nil, err
	}
	records, err := a.records(openflow.Query{Part: openflow.TableFeaturesPart})
	return openflow.TableFeaturesPart.Reply(xid, records...), err
}

func (a *Agent) checkQueuePort(port uint32) error {
	if port != openflow.PortAny && a.links[port] == nil {
		return openflow.ErrQueuePort
	}
	return nil
}

func (a *Agent) tableNumbers() []int { return slices.Sorted(maps.Keys(a.features)) }

// because adds the driver's own words, for the log, to the error that the controller gets.
func because(refusal openflow.Error, cause error) error { return fmt.Errorf("%w: %w", refusal, cause) }
