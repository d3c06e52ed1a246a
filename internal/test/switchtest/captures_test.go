package switchtest

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/test/corpus"
	"fsngen/table"
)

// Every captured frame parses to the fields that gopacket finds in it.
func TestModelParsesAsGopacket(t *testing.T) {
	eachCapture(t, func(t *testing.T, frames [][]byte) {
		for i, frame := range frames {
			want, got := gopacketFields(frame), golden.ParseFrame(frame)
			got[table.IPv6ExtHdr].Lo &= presenceFlags
			for field := range table.Field(table.FieldCount) {
				assert.Equal(t, want[field], got[field], "%v of frame %d: %x", field, i+1, frame)
			}
		}
	})
}

func eachCapture(t *testing.T, check func(t *testing.T, frames [][]byte)) {
	paths, err := filepath.Glob(filepath.Join(corpus.Path(t, "pcaps"), "*.pcap*"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { check(t, readCapture(t, path)) })
	}
}

func readCapture(t *testing.T, path string) (frames [][]byte) {
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	var source gopacket.PacketDataSource
	if source, err = pcapgo.NewReader(bytes.NewReader(content)); err != nil {
		source, err = pcapgo.NewNgReader(bytes.NewReader(content), pcapgo.DefaultNgReaderOptions)
		require.NoError(t, err)
	}
	for {
		frame, _, err := source.ReadPacketData()
		if errors.Is(err, io.EOF) {
			require.NotEmpty(t, frames)
			return frames
		}
		require.NoError(t, err)
		frames = append(frames, frame)
	}
}
