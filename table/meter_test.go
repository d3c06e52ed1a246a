package table

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// meterDump is as ovs-ofctl dump-meters prints, followed by a flow.
const meterDump = `OFPST_METER_CONFIG reply (OF1.3) (xid=0x2):
meter=1 kbps burst stats bands=
type=drop rate=1000 burst_size=50

meter=7 pktps bands=
type=drop rate=20
ip actions=meter:7,output:1
`

func TestMetersAmongFlows(t *testing.T) {
	want := []Meter{{ID: 1, Drops: true, Rate: 1000, Burst: 50}, {ID: 7, Packets: true, Drops: true, Rate: 20}}
	for name, text := range map[string]string{
		"dump":      meterDump,
		"CRLF":      strings.ReplaceAll(meterDump, "\n", "\r\n"),
		"add-meter": want[0].String() + "\nip actions=meter:7,output:1\n" + want[1].String() + " # slow",
		"script": "ovs-ofctl -O OpenFlow13 add-meter s1 'meter=1 kbps burst band=type=drop rate=1000 burst_size=50'\n" +
			"ovs-ofctl -O OpenFlow13 add-meter s1 meter=7,pktps,band=type=drop,rate=20\novs-ofctl add-flow s1 ip,actions=meter:7,output:1\n",
	} {
		file, err := ParseFlows(strings.NewReader(text), "f")
		require.NoError(t, err, name)
		assert.Equal(t, want, file.Meters, name)
		require.Len(t, file.Flows, 1, name)
		assert.EqualValues(t, 7, file.Flows[0].Meter(), name)
	}
}

func TestMeterRefusals(t *testing.T) {
	for line, want := range map[string]string{
		"meter=1,pktps":                                            "on line 1 already",
		"meter=0,kbps":                                             "is not a meter",
		"meter=2,band=type=drop,rate=5":                            "needs one unit",
		"meter=2,kbps,band=type=drop":                              "needs a type and a rate",
		"meter=2,kbps,band=type=dscp_remark,rate=5":                "write type=drop",
		"meter=2,kbps,band=type=drop,rate=5,band=type=drop,rate=9": "several bands",
		"meter=2,kbps,band=type=drop,rate=5,burst_size=9":          "add that flag",
		"meter=2,kbps,band=type=drop,rate=4294967296":              "below 2^32",
		"meter=2,kbps,band=type=drop,rate=5,colour=red":            "not a setting",
	} {
		_, err := ParseFlows(strings.NewReader("meter=1,kbps\n"+line+"\nactions=1\n"), "f")
		assert.ErrorContains(t, err, "f:2", line)
		assert.ErrorContains(t, err, want, line)
	}
}
