//go:build unix

package serial

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// Frames of these types reach the controller from tables 0 and 1.
const (
	ordinaryType = 0x88b5
	urgentType   = 0x88b6
)

const puntingFlows = `table=0,priority=3,dl_type=0x88b6,actions=goto_table:1
table=0,priority=2,dl_type=0x88b5,actions=controller
table=1,priority=1,actions=controller
`

func puntingDesign(t *testing.T, target string, dataBits int) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, puntingFlows)}, func(c *hdlgen.Config) {
		c.Blocks, c.Board, c.DataBits, c.Ports, c.MaxFrame = []string{"switch"}, target, dataBits, 2, 1536
	})
}

func randomFrame(random *rand.Rand, etherType, length int) []byte {
	frame := make([]byte, length)
	for i := range frame {
		frame[i] = byte(random.Uint32())
	}
	frame[12], frame[13] = byte(etherType>>8), byte(etherType)
	return frame
}

func receive(t *testing.T, port *Port) Frame {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	frame, err := port.Receive(ctx)
	require.NoError(t, err)
	return frame
}

// Frames of awkward lengths go into the tables and come back once, whole and with their origin, while tables are written.
func TestFramesCrossTheLine(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	for dataBits, line := range map[int]boardsim.Options{8: {}, 64: {Drop: 0.001, Corrupt: 0.001}} {
		t.Run(fmt.Sprint(dataBits), func(t *testing.T) {
			design := puntingDesign(t, "ulx3s-85f", dataBits)
			port := open(t, startBoard(t, design, line), design)
			driver, err := device.Open(design, port, device.Options{})
			require.NoError(t, err)
			flows, extra := driver.Flows().Flows, designtest.Flows(t, "priority=1,dl_type=0x0800,actions=drop").Flows[0]
			rules := map[int]int{}
			for _, flow := range flows {
				if flow.Priority < 3 {
					rules[flow.Table], _ = driver.FlowNumber(flow)
				}
			}
			var writer sync.WaitGroup
			defer writer.Wait()
			writer.Go(func() {
				for range 5 {
					assert.NoError(t, driver.SetFlow(extra))
					assert.NoError(t, driver.DeleteFlow(extra))
				}
			})
			random := rand.New(rand.NewPCG(5, 6))
			for i, length := range []int{14, 15, 16, 17, 60, 63, 64, 65, 129, 1536, 1001, 61} {
				number, inPort := i%2, i%3
				data := randomFrame(random, ordinaryType+number, length)
				require.NoError(t, port.Inject(inPort, data))
				assert.Equal(t, Frame{Data: data, InPort: inPort, Table: number, Rule: rules[number]}, receive(t, port))
			}
			_, found, err := port.Poll()
			require.NoError(t, err)
			assert.False(t, found)

			assert.ErrorContains(t, port.Inject(3, make([]byte, 60)), "no port 3")
			assert.ErrorContains(t, port.Send(0, make([]byte, 60)), "no port 0")
			assert.ErrorContains(t, port.Send(1, make([]byte, 1537)), "1 to 1536")
			assert.ErrorContains(t, port.SetUrgentTable(256), "cannot be urgent")
		})
	}
}

// A flood fills only its own queue, by count or by bytes. What does not fit is counted, and urgent frames come first.
func TestFloodCannotCrowdOutUrgentFrames(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := puntingDesign(t, "ulx3s-85f", 64)
	port := open(t, startBoard(t, design, boardsim.Options{}), design)
	require.NoError(t, port.SetUrgentTable(1))
	random, dropped := rand.New(rand.NewPCG(7, 8)), 0
	for _, flood := range []struct{ frames, length, kept int }{{20, 20, 14}, {4, 700, 2}, {2, 1536, 1}} {
		var sent [][]byte
		for range flood.frames {
			sent = append(sent, randomFrame(random, ordinaryType, flood.length))
			require.NoError(t, port.Inject(1, sent[len(sent)-1]))
		}
		urgent := randomFrame(random, urgentType, 1536)
		require.NoError(t, port.Inject(2, urgent))
		require.Eventually(t, func() bool {
			r, err := port.registers()
			require.NoError(t, err)
			head, err := r.read(0x104, 1)
			return err == nil && head[0]>>31 != 0
		}, time.Minute, time.Millisecond)
		assert.Equal(t, urgent, receive(t, port).Data)
		for _, want := range sent[:flood.kept] {
			assert.Equal(t, want, receive(t, port).Data)
		}
		drops, err := port.Drops()
		require.NoError(t, err)
		dropped += flood.frames - flood.kept
		assert.Equal(t, Drops{Ordinary: uint32(dropped)}, drops)
	}
}
