package capture

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"fsngen/internal/sys/outfolder"
)

const summaryFile = "forward.json"

var folder = outfolder.Kind{Command: "forward", Marker: summaryFile, Own: regexp.MustCompile(`^(forward\.json|(port\d+|controller)\.pcap)$`)}

// PortName is a port's number, or "controller" for port 0.
func PortName(port uint32) string {
	if port == 0 {
		return "controller"
	}
	return strconv.Itoa(int(port))
}

// FileName names the capture of what left a port.
func FileName(port uint32) string {
	if port == 0 {
		return "controller.pcap"
	}
	return "port" + PortName(port) + ".pcap"
}

type portFile struct {
	file   *os.File
	buffer *bufio.Writer
	pcap   *pcapgo.Writer
}

// portFiles holds an open capture for the controller and each port, by number.
type portFiles []portFile

func createPortFiles(dir string, ports int) (files portFiles, err error) {
	for port := range uint32(ports) + 1 {
		file, err := os.OpenFile(filepath.Join(dir, FileName(port)), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, errors.Join(err, files.close())
		}
		buffer := bufio.NewWriter(file)
		files = append(files, portFile{file, buffer, pcapgo.NewWriterNanos(buffer)})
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
