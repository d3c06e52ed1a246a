package serial

import "fsngen/internal/fpga/board"

// ask gets a reply to each of count requests that change nothing, and so can be repeated in any order.
func (p *Port) ask(count int, at func(int) request, answered func(int, board.Reply) error) error {
	pending := make([]int, count)
	for i := range pending {
		pending[i] = i
	}
	for fruitless := 0; len(pending) > 0; {
		var err error
		if pending, err = p.askRound(pending, at, answered, &fruitless); err != nil {
			return err
		}
	}
	return nil
}

// askRound sends the first few of the pending requests, and returns those that are still pending.
func (p *Port) askRound(pending []int, at func(int) request, answered func(int, board.Reply) error, fruitless *int) ([]int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	requests := make([]request, p.fitting(len(pending), func(i int) request { return at(pending[i]) }))
	for i := range requests {
		requests[i] = at(pending[i])
	}
	awaited := p.nextWrite
	replies, err := p.round(requests, 0)
	if err != nil {
		return nil, err
	}
	if p.nextWrite != awaited {
		p.noteRestart()
	}
	heard := map[int]bool{}
	for _, reply := range replies {
		if i := int(reply.Tag); i < len(requests) {
			heard[i] = true
			if err := answered(pending[i], reply); err != nil {
				return nil, err
			}
		}
	}
	// The unanswered move up to meet the unsent.
	done := len(requests)
	for i := done - 1; i >= 0; i-- {
		if !heard[i] {
			done--
			pending[done] = pending[i]
		}
	}
	return pending[done:], p.account(len(requests), done, fruitless)
}
