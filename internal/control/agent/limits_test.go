package agent

import (
	"context"
	"io"
	"net"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/openflow"
)

func (p peer) expectEnd() {
	p.t.Helper()
	_, err := openflow.Read(p)
	require.ErrorIs(p.t, err, io.EOF)
}

func awaitEnd(t *testing.T, done chan struct{}) {
	t.Helper()
	select {
	case <-done:
	case <-time.After(testPatience):
		t.Fatal("the connection was not closed")
	}
}

// A bad body costs an error, and a bad length or version that one connection.
func TestMalformedMessages(t *testing.T) {
	r := general(t, Options{})
	bystander, p := r.dial().greet(), r.dial().greet()
	p.send(openflow.New(openflow.TypeFlowMod, 5, []byte{1, 2, 3}))
	p.expectError(openflow.ErrBadLength)
	p.send(openflow.New(openflow.TypePacketOut, 5, []byte("\xff\xff\xff\xff\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00runt")))
	p.expectError(openflow.ErrBadPacket)
	largest := openflow.New(openflow.TypeEchoRequest, 6, make([]byte, openflow.MaxBytes-openflow.HeaderBytes))
	p.send(largest)
	assert.Equal(t, largest[2:], p.expect(openflow.TypeEchoReply)[2:])
	p.send(openflow.Message{4, 2, 0, 7, 0, 0, 0, 0})
	p.expectEnd()

	old := r.dial()
	old.expect(openflow.TypeHello)
	old.send(openflow.Message{1, 0, 0, 8, 0, 0, 0, 0})
	old.expectError(openflow.ErrIncompatible)
	old.expectEnd()
	assert.Empty(t, bystander.barrier())
}

// A connection over the limit is closed, and a place is free again when its holder leaves.
func TestConnectionLimit(t *testing.T) {
	r := general(t, Options{MaxConnections: 2})
	first := r.dial().greet()
	r.dial().greet()
	r.dial().expectEnd()
	require.NoError(t, first.Close())
	require.Eventually(t, func() bool {
		_, err := openflow.Read(r.dial())
		return err == nil
	}, testPatience, 10*time.Millisecond)
}

// Packet-ins beyond the rate are dropped and counted.
func TestPacketInRate(t *testing.T) {
	r := general(t, Options{PacketInRate: 100})
	p := r.dial().greet()
	for _, want := range []int{100, 25} {
		for range 1000 {
			r.PacketIn(Arrival{InPort: 1, Table: 0, Rule: 0, Frame: make([]byte, 60)})
		}
		assert.Len(t, p.barrier(), want)
		r.advance(time.Second / 4)
	}
	assert.Equal(t, 2000-125, r.Counts().PacketInsDropped)
}

// A peer that does not read loses packet-ins at half its queue, and its connection at the whole. Another loses nothing.
func TestSlowReader(t *testing.T) {
	const queueBytes, packetInBytes, statusBytes = 8000, 1000, 80
	r := general(t, Options{QueueBytes: queueBytes})
	_, done := r.piped()
	quick := r.dial().greet()
	for range 20 {
		r.PacketIn(Arrival{InPort: 1, Table: 0, Rule: 0, Frame: make([]byte, packetInBytes-42)})
		require.Len(t, quick.barrier(), 1)
	}
	assert.Equal(t, 20+queueBytes/2/packetInBytes, r.Counts().Sent["PACKET_IN"])
	for i := range 60 {
		r.SetPortUp(1, i%2 == 1)
		require.Len(t, quick.barrier(), 1)
	}
	assert.Equal(t, 60+queueBytes/2/statusBytes, r.Counts().Sent["PORT_STATUS"])
	awaitEnd(t, done)
}

// A peer that asks and does not read is no longer read from, so its replies cannot pile up.
func TestUnreadRepliesStopRequests(t *testing.T) {
	r := general(t, Options{})
	p, _ := r.piped()
	echo := openflow.New(openflow.TypeEchoRequest, 1, make([]byte, 40_000))
	var err error
	for sent := 0; err == nil && sent < backlogBytes+3*replyBytes; sent += len(echo) {
		require.NoError(t, p.SetWriteDeadline(time.Now().Add(300*time.Millisecond)))
		_, err = p.Write(echo)
	}
	require.ErrorIs(t, err, os.ErrDeadlineExceeded)
	assert.Empty(t, r.dial().greet().barrier())
}

// An echo keeps its place, unless the requests before it have waited long.
func TestEchoesOvertakeASlowDevice(t *testing.T) {
	r := general(t, Options{})
	p := r.dial().greet()
	echo := openflow.New(openflow.TypeEchoRequest, 1, nil)
	r.locked(func() {
		p.send(openflow.New(openflow.TypeGetConfigRequest, 1, nil))
		time.Sleep(2 * lateAfter)
		p.send(echo)
		p.expect(openflow.TypeEchoReply)
	})
	p.expect(openflow.TypeGetConfigReply)
	p.send(append(openflow.New(openflow.TypeGetConfigRequest, 1, nil), echo...))
	p.expect(openflow.TypeGetConfigReply)
	p.expect(openflow.TypeEchoReply)
}

// A silent peer is asked for an echo and then dropped, as is one that never says hello or takes no write.
func TestPatience(t *testing.T) {
	r := general(t, Options{Patience: time.Second})
	mute, silent := r.dial(), r.dial().greet()
	stuck, done := r.piped()
	for range 2 {
		stuck.send(openflow.New(openflow.TypeEchoRequest, 1, make([]byte, 40_000)))
	}
	mute.expect(openflow.TypeHello)
	silent.expect(openflow.TypeEchoRequest)
	silent.expectEnd()
	mute.expectEnd()
	awaitEnd(t, done)
}

// The agent comes back to a controller that was absent or has hung up, with its flows.
func TestReconnect(t *testing.T) {
	r := general(t, Options{})
	controller, attempts := listen(t), 0
	r.background(func(ctx context.Context) error {
		return r.Connect(ctx, func(ctx context.Context) (net.Conn, error) {
			if attempts++; attempts == 1 {
				return nil, os.ErrNotExist
			}
			return new(net.Dialer).DialContext(ctx, "tcp", controller.Addr().String())
		})
	})
	lines := []string{"in_port=1 actions=2", "in_port=2 actions=1"}
	for _, line := range lines {
		conn, err := controller.Accept()
		require.NoError(t, err)
		p := newPeer(t, conn).greet()
		p.send(openflow.FlowMod{Flow: flowOf(t, line)}.Message(1))
		assert.Empty(t, p.barrier())
		require.NoError(t, p.Close())
	}
	r.holds(lines...)
}
