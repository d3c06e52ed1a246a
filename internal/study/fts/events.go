package fts

import "container/heap"

// event is a packet reaching a switch, or coming back to it with the controller's answer.
type event struct {
	at, born              float64 // seconds
	flow, node, inPort    int
	diverted              bool
	answered, fromTheHost bool
}

// eventQueue is a heap, earliest first.
type eventQueue []*event

func (q eventQueue) Len() int           { return len(q) }
func (q eventQueue) Less(i, j int) bool { return q[i].at < q[j].at }
func (q eventQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *eventQueue) Push(e any)        { *q = append(*q, e.(*event)) }

func (q *eventQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func (q *eventQueue) schedule(e *event) { heap.Push(q, e) }
func (q *eventQueue) earliest() *event  { return heap.Pop(q).(*event) }
