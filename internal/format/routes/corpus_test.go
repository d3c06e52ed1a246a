package routes

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/format"
	"fsngen/internal/test/corpus"
)

func readAsFound(r io.Reader, name string) (*File, error) { return Read(r, name, Options{}) }

func readCorpus(t testing.TB, name string) *File {
	t.Helper()
	file, err := format.ParseFile(corpus.Path(t, "routes/"+name), readAsFound)
	require.NoError(t, err)
	return file
}

// Every public table reads to its known size and content, and survives being written out.
func TestCorpusTables(t *testing.T) {
	for _, c := range []struct {
		name, format               string
		ipv4, ipv6, hops, warnings int
		holds                      string
	}{
		{"bart-full-table.txt.gz", "plain", 901_899, 160_147, 1_062_046, 0, "1.0.4.0/22 1.0.4.0/22"},
		{"cptrie-as293-ipv6.txt.gz", "plain", 0, 105_363, 31, 0, "2001:4:112::/48 20"},
		{"internet-2008.routes.gz", "plain", 270_849, 0, 16, 0, "10.29.246.49/32 14"},
		{"internet2.routes.gz", "plain", 13_935, 963, 27, 0, "1.8.1.0/24 ge-6/1/0.0"},
		{"stanford.routes", "plain", 1825, 0, 93, 0, "10.0.0.0/8 Null0"},
		{"stanford-bbra-cef.txt", "cisco-cef", 1825, 0, 93, 1, "171.64.0.107/32 172.20.10.3"},
		{"frr-show-ip-route.txt", "frr", 38, 0, 13, 0, "4.5.6.16/32 192.168.0.2"},
		{"linux-ip-route.txt", "ip-route", 4, 0, 3, 0, "0.0.0.0/0 10.0.2.2"},
		{"rib-2014-head.mrt.bz2", "mrt", 1500, 0, 19, 0, "1.0.4.0/24 216.218.252.164"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := readCorpus(t, c.name)
			ipv4, hops := 0, map[string]bool{}
			for _, route := range file.Routes {
				hops[route.NextHop] = true
				if route.Prefix.Addr().Is4() {
					ipv4++
				}
			}
			assert.Equal(t, c.format, file.Format)
			assert.Equal(t, []int{c.ipv4, c.ipv6, c.hops}, []int{ipv4, len(file.Routes) - ipv4, len(hops)})
			assert.Len(t, file.Warnings, c.warnings)
			assert.True(t, slices.Contains(file.Routes, routesOf(c.holds)[0]), c.holds)
			requireRoundTrip(t, file.Routes)
		})
	}
}

// Cisco's output gives the same routes, in the same order, as the plain file made from it.
func TestCorpusCEFEqualsPlain(t *testing.T) {
	assert.Equal(t, readCorpus(t, "stanford.routes").Routes, readCorpus(t, "stanford-bbra-cef.txt").Routes)
}

// The best paths equal those got by applying the documented order to the output of bgpdump -m, whose digest this is.
func TestCorpusMRTAgreesWithBgpdump(t *testing.T) {
	var written bytes.Buffer
	require.NoError(t, Write(&written, readCorpus(t, "rib-2014-head.mrt.bz2").Routes))
	assert.Equal(t, "5f9534390396cbfdc9a7feb79594b846209e7d87065ed29e6c863ba9c16edc70", fmt.Sprintf("%x", sha256.Sum256(written.Bytes())))
}

// A dump that was cut short is refused, not read as a smaller table.
func TestCorpusTruncatedMRT(t *testing.T) {
	_, err := format.ParseFile(corpus.Path(t, "routes/rib-2014-cut-short.mrt.bz2"), readAsFound)
	assert.ErrorContains(t, err, "rib-2014-cut-short.mrt.bz2: record 528 at byte 897409: the bzip2 data is truncated")
}

func BenchmarkReadFullTable(b *testing.B) {
	for b.Loop() {
		readCorpus(b, "bart-full-table.txt.gz")
	}
}

func BenchmarkWriteFullTable(b *testing.B) {
	routes := readCorpus(b, "bart-full-table.txt.gz").Routes
	for b.Loop() {
		require.NoError(b, Write(io.Discard, routes))
	}
}
