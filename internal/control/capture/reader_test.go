package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var testFrame = []byte("any bytes can be a frame")

func classicFile(order binary.AppendByteOrder, link uint32) []byte {
	file := order.AppendUint16(order.AppendUint16(order.AppendUint32(nil, 0xa1b2c3d4), 2), 4)
	for _, word := range []uint32{0, 0, 16, link, 1, 0, uint32(len(testFrame)), uint32(len(testFrame))} {
		file = order.AppendUint32(file, word)
	}
	return append(file, testFrame...)
}

func nextGenerationFile(t testing.TB, link layers.LinkType) []byte {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, link)
	require.NoError(t, err)
	require.NoError(t, w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(testFrame), Length: len(testFrame)}, testFrame))
	require.NoError(t, w.Flush())
	return file.Bytes()
}

func readAll(file []byte) (frames [][]byte, err error) {
	r, err := NewReader(bytes.NewReader(file), "test")
	for err == nil {
		var record Record
		if record, err = r.Next(); err == nil {
			frames = append(frames, record.Data)
		}
	}
	return frames, err
}

// Content alone tells the format, the byte order and the packing.
func TestFormats(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(nextGenerationFile(t, layers.LinkTypeEthernet))
	require.NoError(t, packer.Close())
	for _, file := range [][]byte{
		classicFile(binary.LittleEndian, 1), classicFile(binary.BigEndian, 1), nextGenerationFile(t, layers.LinkTypeEthernet), packed.Bytes(),
	} {
		frames, err := readAll(file)
		assert.Equal(t, io.EOF, err)
		assert.Equal(t, [][]byte{testFrame}, frames)
	}
}

// A file that is cut within a frame, or is not of Ethernet, is refused and not taken for a shorter one.
func TestBadCaptures(t *testing.T) {
	for _, whole := range [][]byte{classicFile(binary.BigEndian, 1), nextGenerationFile(t, layers.LinkTypeEthernet)} {
		for cut := 1; cut <= len(testFrame)+8; cut++ {
			_, err := readAll(whole[:len(whole)-cut])
			assert.ErrorContains(t, err, "frame 1 is damaged", "without its last %d bytes", cut)
		}
	}
	for _, file := range [][]byte{classicFile(binary.BigEndian, 113), nextGenerationFile(t, layers.LinkTypeRaw)} {
		_, err := readAll(file)
		assert.ErrorContains(t, err, "not Ethernet")
	}
	_, err := readAll(nil)
	assert.ErrorContains(t, err, "not a pcap")
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// A frame that claims gigabytes is refused long before they are read.
func TestHugeFrame(t *testing.T) {
	file := nextGenerationFile(t, layers.LinkTypeEthernet)
	for _, word := range []uint32{6, 1<<30 + 32, 0, 0, 0, 1 << 30, 1 << 30} {
		file = binary.LittleEndian.AppendUint32(file, word)
	}
	r, err := NewReader(io.MultiReader(bytes.NewReader(file), zeros{}), "test")
	require.NoError(t, err)
	_, err = r.Next()
	require.NoError(t, err)
	_, err = r.Next()
	assert.ErrorContains(t, err, "test: frame 2, with the blocks before it, takes more than 64 MiB")
}

// Any input ends cleanly or with an error that names the file, and its frames survive a port's capture.
func FuzzReader(f *testing.F) {
	f.Add(classicFile(binary.LittleEndian, 1))
	f.Add(classicFile(binary.BigEndian, 1))
	f.Add(nextGenerationFile(f, layers.LinkTypeEthernet))
	f.Fuzz(func(t *testing.T, file []byte) {
		frames, err := readAll(file)
		if !strings.HasPrefix(err.Error(), "test") {
			require.Equal(t, io.EOF, err)
		}
		var written bytes.Buffer
		port := portFile{pcap: pcapgo.NewWriterNanos(&written)}
		require.NoError(t, port.pcap.WriteFileHeader(longestRecord, layers.LinkTypeEthernet))
		for _, frame := range frames {
			require.NoError(t, port.write(time.Unix(1, 0), frame))
		}
		again, err := readAll(written.Bytes())
		require.Equal(t, io.EOF, err)
		require.Equal(t, frames, again)
	})
}
