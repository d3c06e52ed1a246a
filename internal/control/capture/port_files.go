package capture

import (
	"bufio"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
)

const summaryFile = "forward.json"

var folder = outfolder.Kind{Command: "forward", Marker: summaryFile, Own: regexp.MustCompile(`^(forward\.json|(port\d+|controller|local)\.pcap)$`)}

var portNames = map[uint32]string{0: "controller", golden.LocalPort: "local"}

// PortName is a port's number, or else "controller" or "local".
func PortName(port uint32) string { return cmp.Or(portNames[port], strconv.Itoa(int(port))) }

// FileName names the capture of what left a port.
func FileName(port uint32) string { return cmp.Or(portNames[port], "port"+PortName(port)) + ".pcap" }

type portFile struct {
	file   *os.File
	buffer *bufio.Writer
	pcap   *pcapgo.Writer
}

// portFiles holds an open capture for the controller and each port, by number.
type portFiles map[uint32]portFile

func createPortFiles(dir string, s *hdlgen.Switch) (portFiles, error) {
	files := portFiles{}
	for port := range uint32(s.Outlets()) {
		if int(port) > s.Ports {
			port = golden.LocalPort
		}
		file, err := os.OpenFile(filepath.Join(dir, FileName(port)), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, errors.Join(err, files.close())
		}
		buffer := bufio.NewWriter(file)
		files[port] = portFile{file, buffer, pcapgo.NewWriterNanos(buffer)}
		_ = files[port].pcap.WriteFileHeader(longestRecord, layers.LinkTypeEthernet) // close reports it
	}
	return files, nil
}

func (f portFile) write(at time.Time, frame []byte) error {
	return f.pcap.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(frame), Length: len(frame)}, frame)
}

func (files portFiles) close() (err error) {
	for _, f := range files {
		err = errors.Join(err, f.buffer.Flush(), f.file.Close())
	}
	return err
}
