package agent

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"time"

	"fsngen/internal/control/openflow"
)

const (
	// replyBytes is how much of earlier replies may wait while another request is answered.
	replyBytes = 64 << 10
	// farewell is how long the last messages of a connection have to leave.
	farewell = time.Second
)

var errSlowReader = errors.New("it reads too slowly to be told of every change")

// connection is one peer. One goroutine reads, one answers and one writes, so that no peer can hold up the switch.
type connection struct {
	conn net.Conn
	end  context.CancelCauseFunc
	// queued and written each wake the one goroutine that waits for them.
	queued, written chan struct{}

	// wishRefused says that an earlier part of the table-features request that is arriving was refused.
	wishRefused bool

	// Agent.mu guards these. The sizes include what is being written.
	queue           []outgoing
	replies, events int
	role            openflow.Role
	async           openflow.Async
}

type outgoing struct {
	openflow.Message
	// size is the count that it is a part of.
	size *int
}

func wake(signal chan struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

func (a *Agent) serve(parent context.Context, conn net.Conn) {
	ctx, end := context.WithCancelCause(parent)
	c := &connection{conn: conn, end: end, queued: make(chan struct{}, 1), written: make(chan struct{}, 1), role: openflow.Equal, async: openflow.DefaultAsync}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	writing := make(chan struct{})
	go func() {
		defer close(writing)
		end(a.write(ctx, c))
	}()

	err := a.converse(ctx, c)
	a.mu.Lock()
	delete(a.connections, c)
	a.mu.Unlock()
	last, cancel := context.WithTimeout(ctx, farewell)
	a.awaitReplies(last, c, 0)
	cancel()
	end(err)
	<-writing
	if err = context.Cause(ctx); parent.Err() == nil && !errors.Is(err, io.EOF) {
		a.options.Log("the connection with %s was closed: %v", conn.RemoteAddr(), err)
	}
}

// converse answers requests in order, each before it starts the next. So a barrier has nothing to wait for.
func (a *Agent) converse(ctx context.Context, c *connection) error {
	from := bufio.NewReader(c.conn)
	a.reply(c, openflow.Hello())
	hello, err := a.read(c, from, a.options.Patience)
	if err != nil {
		return err
	} else if !openflow.Agrees(hello) {
		a.reply(c, openflow.ErrIncompatible.Reply(hello))
		return errors.New("it does not offer OpenFlow 1.3")
	}
	a.mu.Lock()
	a.connections[c] = true
	a.mu.Unlock()

	requests := newBacklog()
	var ended error
	go func() {
		defer close(requests.waiting)
		ended = a.readAhead(ctx, c, from, requests)
	}()
	for r := range requests.waiting {
		if a.awaitReplies(ctx, c, replyBytes) {
			requests.start(r)
			a.reply(c, a.answer(c, r.Message)...)
			requests.finish(r)
		}
	}
	return ended
}

// readAhead goes on reading while requests wait, to answer the echoes by which a controller decides to hang up.
func (a *Agent) readAhead(ctx context.Context, c *connection, from io.Reader, requests *backlog) error {
	probe := time.AfterFunc(a.options.Patience, func() { a.reply(c, openflow.New(openflow.TypeEchoRequest, 0, nil)) })
	defer probe.Stop()
	for {
		probe.Reset(a.options.Patience)
		m, err := a.read(c, from, 2*a.options.Patience)
		if probe.Stop(); err != nil {
			return err
		}
		if m.Type() == openflow.TypeEchoRequest && requests.isLate() && a.unsentReplies(c) <= replyBytes {
			a.reply(c, openflow.New(openflow.TypeEchoReply, m.XID(), m.Body()))
		} else if !requests.add(ctx, m) {
			return context.Cause(ctx)
		}
	}
}

func (a *Agent) read(c *connection, from io.Reader, patience time.Duration) (openflow.Message, error) {
	if err := c.conn.SetReadDeadline(time.Now().Add(patience)); err != nil {
		return nil, err
	}
	m, err := openflow.Read(from)
	if err == nil {
		a.mu.Lock()
		a.counts.Received[m.Type().String()]++
		a.mu.Unlock()
	}
	return m, err
}

// awaitReplies waits until at most so many bytes of replies are unwritten, and says whether ctx is still going.
func (a *Agent) awaitReplies(ctx context.Context, c *connection, most int) bool {
	for ctx.Err() == nil {
		if a.unsentReplies(c) <= most {
			return true
		}
		select {
		case <-c.written:
		case <-ctx.Done():
		}
	}
	return false
}

func (a *Agent) unsentReplies(c *connection) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return c.replies
}

func (a *Agent) reply(c *connection, messages ...openflow.Message) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, m := range messages {
		a.enqueue(c, m, &c.replies)
	}
}

// enqueue needs mu held.
func (a *Agent) enqueue(c *connection, m openflow.Message, size *int) {
	c.queue = append(c.queue, outgoing{m, size})
	*size += len(m)
	a.counts.Sent[m.Type().String()]++
	wake(c.queued)
}

func (a *Agent) write(ctx context.Context, c *connection) error {
	to := bufio.NewWriterSize(c.conn, 32<<10)
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-c.queued:
		}
		a.mu.Lock()
		batch := c.queue
		c.queue = nil
		a.mu.Unlock()
		for i, m := range batch {
			err := c.conn.SetWriteDeadline(time.Now().Add(a.options.Patience))
			if err == nil {
				_, err = to.Write(m.Message)
			}
			if err == nil && i == len(batch)-1 {
				err = to.Flush()
			}
			if err != nil {
				return err
			}
		}
		a.mu.Lock()
		for _, m := range batch {
			*m.size -= len(m.Message)
		}
		a.mu.Unlock()
		wake(c.written)
	}
}
