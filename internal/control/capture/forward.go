package capture

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
	"fsngen/sim/verilator"
)

// A capture is held in memory only this much at a time.
const chunkFrames, chunkBytes = 4096, 1 << 20

// Job is one capture's run through a switch.
type Job struct {
	Design *hdlgen.Design
	// Tables replace the design's own, for this run.
	Tables hdlgen.Tables
	Frames *Reader
	InPort int
	// Down lists the ports that are down.
	Down []int
	// Dir gets a capture for each port.
	Dir string
	// Each, if set, is told the outputs of every frame in turn. Frames count from 1.
	Each     func(number int, outputs []verilator.SentFrame) error
	Progress io.Writer
}

// Summary counts what became of a capture's frames.
type Summary struct {
	Frames int `json:"frames"`
	// Cut frames were not captured whole, and ran as they were.
	Cut int `json:"cut"`
	// Sent is the frames that left each port; port 0 is the controller.
	Sent []int `json:"sent"`
	// SentLocal is those that left the LOCAL port.
	SentLocal int `json:"sent_local,omitempty"`
	// Verdicts is the switch's own counters, but for those at zero.
	Verdicts map[string]uint32 `json:"verdicts"`
}

// Run forwards every frame. Dir changes only if that succeeds.
func (j Job) Run(ctx context.Context) (*Summary, error) {
	if j.Design.Switch == nil {
		return nil, fmt.Errorf("%s has no switch; generate it with --blocks switch", j.Design.Dir)
	}
	if ports := j.Design.Switch.Ports; j.InPort < 1 || j.InPort > ports {
		return nil, fmt.Errorf("--in-port %d is not a port of %s; choose 1 to %d", j.InPort, j.Design.Dir, ports)
	}
	for _, port := range j.Down {
		if ports := j.Design.Switch.Ports; port < 1 || port > ports {
			return nil, fmt.Errorf("--down %d is not a port of %s; choose 1 to %d", port, j.Design.Dir, ports)
		}
	}
	if err := folder.Check(j.Dir); err != nil {
		return nil, err
	}
	sim, err := verilator.Start(ctx, j.Design, nil, j.Progress)
	if err != nil {
		return nil, err
	}
	defer sim.Close()
	driver, err := device.Open(j.Design, sim, device.Options{})
	if err == nil && j.Tables != (hdlgen.Tables{}) {
		err = driver.Reload(j.Tables)
	}
	if err != nil {
		return nil, err
	}
	summary := &Summary{Sent: make([]int, j.Design.Switch.Ports+1), Verdicts: map[string]uint32{}}
	return summary, folder.Replace(j.Dir, func(fresh string) error {
		if err := j.writeCaptures(&timekeeper{sim: sim, driver: driver, design: j.Design}, fresh, summary); err != nil {
			return err
		}
		verdicts, err := driver.Verdicts()
		for verdict, count := range verdicts {
			if count > 0 {
				summary.Verdicts[golden.FrameVerdict(verdict).String()] = count
			}
		}
		text, _ := json.MarshalIndent(summary, "", "  ") // numbers and strings always encode
		return cmp.Or(err, outfolder.WriteFiles(ctx, fresh, map[string][]byte{summaryFile: append(text, '\n')}))
	})
}

func (j Job) writeCaptures(times *timekeeper, dir string, summary *Summary) (err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	files, err := createPortFiles(dir, j.Design.Switch)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, files.close()) }()
	for {
		records, readErr := j.readChunk()
		for len(records) > 0 {
			count, err := times.advanceTo(records)
			if err == nil {
				err = j.forward(times.sim, records[:count], files, summary)
			}
			if records = records[count:]; err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return readErr
		}
	}
}

func (j Job) readChunk() (records []Record, err error) {
	for bytes := 0; len(records) < chunkFrames && bytes < chunkBytes; {
		record, err := j.Frames.Next()
		if err != nil {
			return records, err
		}
		records, bytes = append(records, record), bytes+len(record.Data)
	}
	return records, nil
}

func (j Job) forward(sim *verilator.Simulator, records []Record, files portFiles, summary *Summary) error {
	frames := make([]verilator.Frame, len(records))
	for i, record := range records {
		frames[i] = verilator.Frame{InPort: uint32(j.InPort), Data: record.Data}
	}
	outputs, err := sim.ForwardWithDown(j.Design, frames, j.Down)
	if err != nil {
		return err
	}
	for i, record := range records {
		if summary.Frames++; record.Cut {
			summary.Cut++
		}
		for _, sent := range outputs[i] {
			if _, exists := files[sent.Port]; !exists {
				return &verilator.StoppedError{Output: fmt.Sprintf("a frame left by port %d, which the switch lacks; run fsngen verify", sent.Port)}
			}
			if sent.Port == golden.LocalPort {
				summary.SentLocal++
			} else {
				summary.Sent[sent.Port]++
			}
			if err := files[sent.Port].write(record.Time, sent.Data); err != nil {
				return err
			}
		}
		if j.Each != nil {
			if err := j.Each(summary.Frames, outputs[i]); err != nil {
				return err
			}
		}
	}
	return nil
}
