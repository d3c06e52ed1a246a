//go:build unix

package serve

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device/serial"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// The numbers of OpenFlow 1.3's messages and reserved ports.
const (
	hello, echoRequest, echoReply, packetIn, portStatus, packetOut = 0, 2, 3, 10, 12, 13
	toTable, fromController                                        = 0xfffffff9, 0xfffffffd
)

// controller speaks OpenFlow byte by byte, so that it shares nothing with the agent.
type controller struct {
	*testing.T
	conn net.Conn
}

func (c controller) send(kind byte, body ...byte) {
	_, err := c.conn.Write(slices.Concat(binary.BigEndian.AppendUint16([]byte{4, kind}, uint16(8+len(body))), make([]byte, 4), body))
	require.NoError(c, err)
}

func (c controller) await(kind byte) []byte {
	require.NoError(c, c.conn.SetReadDeadline(time.Now().Add(time.Minute)))
	for {
		header := make([]byte, 8)
		_, err := io.ReadFull(c.conn, header)
		require.NoError(c, err)
		body := make([]byte, binary.BigEndian.Uint16(header[2:])-8)
		_, err = io.ReadFull(c.conn, body)
		require.NoError(c, err)
		if header[1] == kind {
			return body
		}
	}
}

func (c controller) packetOut(port uint32, frame []byte) {
	const noBuffer, actionBytes = 0xffffffff, 16
	body, err := binary.Append(nil, binary.BigEndian, []uint32{noBuffer, fromController, actionBytes << 16, 0, actionBytes, port, 0, 0})
	require.NoError(c, err)
	c.send(packetOut, append(body, frame...)...)
}

// A controller hears a board's frames and links, and sends frames out of its jacks and into its tables.
func TestControllerReachesABoardsPorts(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	design := designtest.EthernetSwitch(t)
	left := make(chan boardsim.Crossing, 8)
	simulated, err := boardsim.Start(t.Context(), design, boardsim.Options{
		PHYs: map[int]boardsim.PHY{1: {Plugged: true}, 2: {Plugged: true}},
		Watch: func(c boardsim.Crossing) {
			if c.Left {
				left <- c
			}
		},
	})
	require.NoError(t, err)
	defer simulated.Close()
	line, err := serial.Open(t.Context(), simulated.Path, 0, design)
	require.NoError(t, err)
	defer line.Close()
	// As a loopback test that was killed leaves it
	require.NoError(t, line.Divert(true))
	server, err := Open(t.Context(), Config{Design: design, Board: line, Listen: []string{"ptcp:0:127.0.0.1"}})
	require.NoError(t, err)
	defer server.Close()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	done := make(chan error, 1)
	go func() { done <- server.Run(ctx) }()

	conn, err := net.Dial("tcp", strings.TrimPrefix(server.Targets[0], "tcp:"))
	require.NoError(t, err)
	defer conn.Close()
	c := controller{t, conn}
	c.send(hello)
	c.send(echoRequest)
	c.await(echoReply)

	frame := bytes.Repeat([]byte{0x7e, 0x88, 0xb5}, 33)
	simulated.Receive(1, boardsim.NewBurst(frame))
	in := c.await(packetIn)
	assert.EqualValues(t, 0x77, binary.BigEndian.Uint64(in[8:]), "cookie")
	assert.True(t, bytes.HasSuffix(in, frame))

	for port, leavesBy := range map[uint32]int{2: 2, toTable: 1} {
		c.packetOut(port, frame)
		select {
		case out := <-left:
			assert.Equal(t, []any{leavesBy, frame, boardsim.Flaw(0)}, []any{out.Port, out.Frame, out.Flaws})
		case <-time.After(time.Minute):
			require.Fail(t, "no frame left the board")
		}
	}

	for _, change := range []struct {
		phy         boardsim.PHY
		state, kbps uint32
	}{{boardsim.PHY{}, 1, 0}, {boardsim.PHY{Plugged: true, Speed: 100}, 4, 100_000}} {
		simulated.ChangePHY(2, func(phy *boardsim.PHY) { *phy = change.phy })
		port, word := c.await(portStatus)[8:], binary.BigEndian.Uint32
		assert.Equal(t, []uint32{2, change.state, change.kbps}, []uint32{word(port), word(port[36:]), word(port[56:])})
	}

	stop()
	require.NoError(t, <-done)
	ports := server.Summary().Ports
	require.Len(t, ports, 2)
	assert.Equal(t, []uint64{1, 1, 0, 1}, []uint64{ports[0].Received, ports[0].Sent, ports[1].Received, ports[1].Sent})
}
