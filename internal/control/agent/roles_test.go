package agent

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/openflow"
)

func (p peer) sendHex(kind openflow.Type, body string) {
	p.t.Helper()
	raw, err := hex.DecodeString(strings.ReplaceAll(body, " ", ""))
	require.NoError(p.t, err)
	p.send(openflow.New(kind, 7, raw))
}

func (p peer) askRole(role openflow.Role, generation uint64) string {
	p.send(openflow.New(openflow.TypeRoleRequest, 7, binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, uint64(role)<<32), generation)))
	return p.heard()
}

const deleteAllFlows = "0000000000000000 0000000000000000 ff 03 0000 0000 0000 ffffffff ffffffff ffffffff 0000 0000 0001 0004 00000000"

func TestASlaveChangesNothingUntilItTakesOver(t *testing.T) {
	r := general(t, Options{})
	r.ofctl("del-flows")
	r.ofctl("add-flow", "ip actions=1")
	first, second := r.dial().greet(), r.dial().greet()
	assert.Contains(t, first.askRole(openflow.NoChange, 0), "role=equal")
	assert.Regexp(t, "role=(master|primary) generation_id=5", first.askRole(openflow.Master, 5))
	assert.Contains(t, second.askRole(openflow.Master, 4), "OFPRRFC_STALE")
	assert.Regexp(t, "role=(slave|secondary)", second.askRole(openflow.Slave, 5))

	second.sendHex(openflow.TypeFlowMod, deleteAllFlows)
	second.expectError(openflow.ErrIsSlave)
	r.PacketIn(Arrival{InPort: 1, Table: openflow.AllTables, Rule: 0, Frame: make([]byte, 60)})
	r.SetPortUp(2, false)
	assert.Regexp(t, "(?s)PACKET_IN.*PORT_STATUS", first.heard())
	assert.Regexp(t, "^OFPT_PORT_STATUS", second.heard())

	assert.Regexp(t, "role=(master|primary) generation_id=6", second.askRole(openflow.Master, 6))
	first.sendHex(openflow.TypeFlowMod, deleteAllFlows)
	first.expectError(openflow.ErrIsSlave)
	r.holds("ip actions=1")
	second.sendHex(openflow.TypeFlowMod, deleteAllFlows)
	assert.Empty(t, second.barrier())
	r.holds()
}

func TestAControllerGetsTheEventsThatItChose(t *testing.T) {
	r := general(t, Options{})
	p := r.dial().greet()
	p.sendHex(openflow.TypeSetAsync, "00000001 00000000 00000000 00000007 00000004 00000000")
	p.sendHex(openflow.TypeGetAsyncRequest, "")
	assert.Regexp(t, `PACKET_IN: no_match\s+PORT_STATUS: \(off\)\s+FLOW_REMOVED: delete\n`, p.heard())

	r.ofctl("add-flow", "priority=0 actions=controller")
	r.ofctl("add-flow", "send_flow_rem,ip actions=controller")
	r.PacketIn(Arrival{InPort: 1, Table: 0, Rule: r.ruleOf("ip actions=controller"), Frame: make([]byte, 60)})
	r.SetPortUp(2, false)
	assert.Empty(t, p.heard())
	r.PacketIn(Arrival{InPort: 1, Table: 0, Rule: r.ruleOf("priority=0 actions=controller"), Frame: make([]byte, 60)})
	r.ofctl("del-flows", "ip")
	assert.Regexp(t, "(?s)via no_match.*FLOW_REMOVED", p.heard())
}

func TestQueueRequestsAndTableModsAreAnswered(t *testing.T) {
	r := general(t, Options{})
	assert.Contains(t, r.ofctl("queue-stats"), "0 queues")
	assert.Contains(t, r.ofctl("queue-get-config", "1"), "QUEUE_GET_CONFIG_REPLY")

	p := r.dial().greet()
	p.sendHex(openflow.TypeTableMod, "01000000 00000003")
	assert.Empty(t, p.barrier())
	p.sendHex(openflow.TypeTableMod, "63000000 00000000")
	p.expectError(openflow.ErrTableModTable)
	p.sendHex(openflow.TypeGroupMod, "0000 0000 00000001 0010 0005 ffffffff ffffffff 00000000") // a weight in a group of type all
	p.expectError(openflow.ErrInvalidGroup)
}

func TestTableFeaturesAreGrantedIfTheDesignHasThem(t *testing.T) {
	r := general(t, Options{})
	p := r.dial().greet()
	wish := func(flags, table, entries, field string) {
		p.sendHex(openflow.TypeMultipartRequest, "000c"+flags+"00000000 0050"+table+strings.Repeat("00", 57)+entries+"0008 0008"+field+"0002 0005 07000000")
	}
	const last, more, ethDst, maskedInPort = "0000", "0001", "80000606", "80000108"
	wish(more, "00", "00000020", ethDst)
	wish(last, "01", "00000020", ethDst)
	assert.Equal(t, 1, strings.Count(p.heard(), "OFPST_TABLE_FEATURES reply"))

	wish(more, "00", "00100000", ethDst)
	wish(last, "01", "00000020", ethDst)
	p.expectError(openflow.ErrTableFeatures)
	wish(last, "00", "00000020", maskedInPort)
	p.expectError(openflow.ErrTableFeatures)
	wish(last, "07", "00000020", ethDst) // the last table cannot go to itself
	p.expectError(openflow.ErrTableFeatures)
	wish(last, "63", "00000020", ethDst)
	p.expectError(openflow.ErrFeaturesTable)
	assert.Empty(t, p.barrier())
}
