//go:build unix

package serial

import (
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/test/tooltest"
)

// wideDesign describes testdata/wide_top.v.
func wideDesign(t *testing.T) *hdlgen.Design {
	verilog, err := os.ReadFile("testdata/wide_top.v")
	require.NoError(t, err)
	design := &hdlgen.Design{Dir: "testdata", Name: "wide", Top: "wide_top", Bus: hdlgen.Bus{AddressBits: 12}}
	for _, match := range regexp.MustCompile(`(input|output) +\w+ +(?:\[(\d+):0\])? *(\w+),?\n`).FindAllStringSubmatch(string(verilog), -1) {
		top, err := strconv.Atoi("0" + match[2])
		require.NoError(t, err)
		design.Ports = append(design.Ports, hdlgen.Port{Name: match[3], Output: match[1] == "output", Width: top + 1})
	}
	return design
}

// The bridge carries the widest keys and answers, and every beat up to tlast, over a faulty line.
// Spare inputs are all ones, and a dead bus times out.
func TestAnyShapeOfStream(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := wideDesign(t)
	port := open(t, startBoard(t, design, boardsim.Options{Drop: 0.001, Corrupt: 0.001}), design)

	keys, want := make([]byte, 30*256), make([][]byte, 30)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range want {
		want[i] = make([]byte, 32)
		for n := range 256 {
			keys[256*i+n] = byte(random.Uint32())
			want[i][n%32] ^= keys[256*i+n]
		}
	}
	got, err := port.Exchange(hdlgen.Stream{Name: "fold"}, keys)
	require.NoError(t, err)
	assert.Equal(t, want, got)

	counts := []byte{0, 130, 1, 40, 2}
	got, err = port.Exchange(hdlgen.Stream{Name: "count"}, counts)
	require.NoError(t, err)
	for i, count := range counts {
		var beats []byte
		for n := int(count); n >= 0; n-- {
			beats = append(beats, byte(n), 0xf)
		}
		assert.Equal(t, beats, got[i])
	}

	assert.ErrorContains(t, port.Write(hdlgen.RegStamp, 1), "did not answer")
	_, err = port.Exchange(hdlgen.Stream{Name: "fold"}, keys[:100])
	assert.ErrorContains(t, err, "whole number")
	_, err = port.Exchange(hdlgen.Stream{Name: "other"}, keys)
	assert.ErrorContains(t, err, "no stream")
}
