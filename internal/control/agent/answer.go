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
func (a *Agent) answer(m openflow.Message) (replies []openflow.Message) {
	request, err := openflow.Decode(m)
	if err == nil {
		replies, err = a.carryOut(m, request)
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

func (a *Agent) carryOut(m openflow.Message, request any) ([]openflow.Message, error) {
	one := func(reply openflow.Message) ([]openflow.Message, error) { return []openflow.Message{reply}, nil }
	switch m.Type() {
	case openflow.TypeEchoRequest:
		return one(openflow.New(openflow.TypeEchoReply, m.XID(), m.Body()))
	case openflow.TypeBarrierRequest:
		return one(openflow.New(openflow.TypeBarrierReply, m.XID(), nil))
	case openflow.TypeFeaturesRequest:
		return one(openflow.FeaturesReply(m.XID(), a.options.DatapathID, slices.Max(a.tableNumbers())+1))
	case openflow.TypeHello, openflow.TypeEchoReply, openflow.TypeError:
		return nil, nil
	}
	if out, is := request.(openflow.PacketOut); is {
		return nil, a.packetOut(out)
	}
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	switch r := request.(type) {
	case openflow.FlowMod:
		return nil, a.flowMod(r)
	case openflow.GroupMod:
		return nil, a.groupMod(r)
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

func (a *Agent) tableNumbers() []int { return slices.Sorted(maps.Keys(a.features)) }

// because adds the driver's own words, for the log, to the error that the controller gets.
func because(refusal openflow.Error, cause error) error { return fmt.Errorf("%w: %w", refusal, cause) }
