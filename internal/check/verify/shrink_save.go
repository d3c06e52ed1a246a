package verify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"regexp"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
	"fsngen/internal/sys/quote"
)

const (
	shrunkStem    = "shrunk."
	shrunkCapture = shrunkStem + "pcap"
	snapLength    = 1 << 16
)

var shrunkFolder = outfolder.Kind{Command: "verify", Marker: shrunkCapture, Own: regexp.MustCompile(`^shrunk\.(pcap|flows|groups|routes|labels)$`)}

// Save writes a switch's case to a folder, as table files and a capture. It sets Dir and, if fsngen forward can show the fault, Replay.
func (s *Shrunk) Save(ctx context.Context, design *hdlgen.Design, dir string) error {
	capture, err := s.capture()
	if err != nil {
		return err
	}
	path := func(name string) string { return quote.Path(filepath.Join(dir, name)) }
	files := map[string][]byte{shrunkCapture: capture}
	replay := fmt.Sprintf("fsngen forward %s %s --in-port %d", quote.Path(design.Dir), path(shrunkCapture), s.Frames[0].InPort)
	for _, port := range s.Down {
		replay += fmt.Sprint(" --down ", port)
	}
	for _, kind := range tableKinds {
		if text, present := s.files[kind]; present {
			files[shrunkStem+kind] = text
			replay += fmt.Sprintf(" --%s %s", kind, path(shrunkStem+kind))
		}
	}
	if err := shrunkFolder.Replace(dir, func(fresh string) error { return outfolder.WriteFiles(ctx, fresh, files) }); err != nil {
		return err
	}
	if s.Dir = dir; len(s.Needs) == 0 {
		s.Replay = replay + " --json"
	}
	return nil
}

func (s *Shrunk) capture() ([]byte, error) {
	var file bytes.Buffer
	writer := pcapgo.NewWriter(&file)
	err := writer.WriteFileHeader(snapLength, layers.LinkTypeEthernet)
	for _, frame := range s.Frames {
		data, badHex := hex.DecodeString(frame.Frame)
		info := gopacket.CaptureInfo{Timestamp: time.Unix(0, 0), CaptureLength: len(data), Length: len(data)}
		err = cmp.Or(err, badHex, writer.WritePacket(info, data))
	}
	return file.Bytes(), err
}
