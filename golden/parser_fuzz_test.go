package golden

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/table"
)

// Any frame parses to fields within their widths, from its first bytes alone, and is put together again unchanged.
func FuzzParseFrame(f *testing.F) {
	ipv6Addresses := strings.Repeat("20010db8", 8)
	for _, text := range []string{
		plainUDP,
		"88a8 0005 8100 f006" + plainUDP,
		"8847 00001040 00002140" + udpTTL64,
		"0024 aaaa03000000" + plainUDP,
		"88e7 00000007",
		"0806 0001 0800 0604 0001 020000000001 0a000001 000000000000 0a000002",
		"86dd 60000000 0018 00 40" + ipv6Addresses + "2c00 000000000000 1100 0000 00000001 00350036 00080000",
		"86dd 60000000 0020 3a ff" + ipv6Addresses + "8700 0000 00000000" + ipv6Addresses[:32] + "0101 020000000001",
	} {
		frame, err := hex.DecodeString(strings.ReplaceAll(macs+text, " ", ""))
		require.NoError(f, err)
		f.Add(frame)
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		header := ParseFrame(frame)
		for field, value := range header {
			require.Zero(t, value.AndNot(table.Ones(table.Field(field).Bits())), table.Field(field))
		}
		require.Equal(t, header, ParseFrame(frame[:min(len(frame), parsedBytes)]))
		if len(frame) >= ethernetBytes {
			p := parsePacket(frame, Features{})
			require.Equal(t, frame, p.frame())
		}
	})
}
