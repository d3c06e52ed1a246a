package agent

import (
	"context"
	"sync/atomic"
	"time"

	"fsngen/internal/control/openflow"
)

const (
	// So many requests, or bytes of them, are read ahead of their answers.
	backlogRequests, backlogBytes = 4096, 512 << 10
	// lateAfter is how long a request may have waited before echoes overtake it.
	lateAfter = time.Second
)

// backlog is a connection's requests that have been read and not answered. A simulator or a serial line can take minutes over them.
type backlog struct {
	waiting chan request
	bytes   atomic.Int64
	// oldest is when the request in hand arrived, or nil.
	oldest   atomic.Pointer[time.Time]
	finished chan struct{}
}

type request struct {
	openflow.Message
	arrived time.Time
}

func newBacklog() *backlog {
	return &backlog{waiting: make(chan request, backlogRequests), finished: make(chan struct{}, 1)}
}

// add returns once there is room for more, and says whether ctx is still going.
func (b *backlog) add(ctx context.Context, m openflow.Message) bool {
	b.bytes.Add(int64(len(m)))
	b.waiting <- request{m, time.Now()} // the answering side never stops taking them
	for b.bytes.Load() > backlogBytes && ctx.Err() == nil {
		select {
		case <-b.finished:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

func (b *backlog) start(r request) { b.oldest.Store(&r.arrived) }

func (b *backlog) finish(r request) {
	b.oldest.Store(nil)
	b.bytes.Add(-int64(len(r.Message)))
	wake(b.finished)
}

func (b *backlog) isLate() bool {
	oldest := b.oldest.Load()
	return oldest != nil && time.Since(*oldest) > lateAfter
}
