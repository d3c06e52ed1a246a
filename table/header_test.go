package table

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	fileWithUplink = &FlowFile{Ports: map[string]uint32{"uplink": 9}}

	headerReadings = map[string]map[Field]uint64{
		"in_port=uplink,dl_vlan=5,dl_vlan_pcp=2":           {InPort: 9, VLANVID: 0x1005, VLANPCP: 2},
		"Flow: udp6,nw_ttl=64,nw_frag=no,tp_dst=53,reg0=1": {EthType: 0x86dd, IPProto: 17, UDPDst: 53, L4Dst: 53},
		"arp,nw_dst=0.0.0.7":                               {EthType: 0x0806, ARPTPA: 7},
		"rarp,arp_op=3":                                    {EthType: 0x8035},
		"1\t2\t3\t4\t6\t99":                                {EthType: 0x0800, IPv4Src: 1, IPv4Dst: 2, IPProto: 6, TCPSrc: 3, TCPDst: 4, L4Src: 3, L4Dst: 4},
		"1 2 3 4 47":                                       {EthType: 0x0800, IPv4Src: 1, IPv4Dst: 2, IPProto: 47, L4Src: 3, L4Dst: 4},
	}
)

// A header has the fields that its line names, and zero in the others.
func TestParseHeader(t *testing.T) {
	for text, values := range headerReadings {
		var want Header
		for field, value := range values {
			want[field] = Number(value)
		}
		got, err := fileWithUplink.ParseHeader(text)
		require.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
}

// A line that is not one header is refused with its cause.
func TestHeaderRefusals(t *testing.T) {
	for text, cause := range map[string]string{
		"ip,nw_dst=10.0.0.0/8": "has a mask",
		"in_port=other":        `names no port "other"`,
		"tp_dst=80":            "add tcp",
		"ip,colour=red":        "not a match field",
		"ip,=,nw_dst=1.1.1.1":  "not a match field",
		"1 2 3 4":              "five decimal numbers",
		"1 2 3 65536 6":        "five decimal numbers",
	} {
		_, err := fileWithUplink.ParseHeader(text)
		assert.ErrorContains(t, err, cause, text)
	}
}

// A header's text names no field whose prerequisites fail.
func TestHeaderStringKeepsToPrerequisites(t *testing.T) {
	h := Header{EthType: Number(0x0800), IPProto: Number(17), TCPDst: Number(1), UDPDst: Number(2), L4Dst: Number(2), IPv6Src: Number(3), VLANPCP: Number(4)}
	assert.Equal(t, "in_port=0,eth_type=0x800,ip_proto=17,udp_dst=2", h.String())
}

// Any line is refused, or reads as a header whose text reads back to the same text.
func FuzzParseHeader(f *testing.F) {
	for text := range headerReadings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		h, err := fileWithUplink.ParseHeader(text)
		if err != nil {
			require.Zero(t, h)
			return
		}
		again, err := fileWithUplink.ParseHeader(h.String())
		require.NoError(t, err)
		require.Equal(t, h.String(), again.String())
	})
}

func BenchmarkParseHeader(b *testing.B) {
	for b.Loop() {
		if _, err := fileWithUplink.ParseHeader("in_port=3,tcp,dl_src=02:00:00:00:00:01,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_dst=80"); err != nil {
			b.Fatal(err)
		}
	}
}
