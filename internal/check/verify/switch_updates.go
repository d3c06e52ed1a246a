package verify

import (
	"errors"
	"fmt"

	"fsngen/device"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	updatesPerRound = 4
	framesPerUpdate = 200
)

// change makes one of the run's updates, unless it does not fit. Its writes wait in the recorder.
func (c *switchCheck) change(change device.Change) (fits bool, err error) {
	if fits, err = c.lend(change); !fits && err == nil {
		err = c.countRefusal(change)
	}
	return fits, err
}

// lend makes a change in the driver, the ledger and the model, if it fits.
func (c *switchCheck) lend(change device.Change) (fits bool, err error) {
	result, err := c.offer(change)
	if result == refused || err != nil {
		return false, err
	}
	err = c.changeModel(change)
	return err == nil, err
}

func (c *switchCheck) changeModel(change device.Change) error {
	switch {
	case change.Label != nil || change.FullAt != nil: // the model shares these with the ledger
	case change.Group != nil:
		return c.model.SetGroup(*change.Group)
	case change.Flow != nil && change.Delete:
		c.model.DeleteFlow(*change.Flow)
	case change.Flow != nil:
		return c.model.SetFlow(*change.Flow)
	case change.Delete:
		c.model.DeleteRoute(change.Route.Prefix)
	default:
		c.model.SetRoute(*change.Route)
		c.routes = append(c.routes, *change.Route)
	}
	return nil
}

// runBetweenUpdates changes the tables while the switch is empty, so that every count stays exact.
func (c *switchCheck) runBetweenUpdates(frames, updates int) error {
	for tries := triesPerUpdate * updates; updates > 0 && tries > 0 && c.report.Failure == nil; {
		made := 0
		for ; made < min(updatesPerRound, updates) && tries > 0; tries-- {
			if fits, err := c.change(c.changes.any()); err != nil {
				return err
			} else if fits {
				made++
			}
			c.changes.noteGroups()
		}
		share := frames * made / updates
		if err := c.runFrames(share); err != nil {
			return err
		}
		frames, updates, c.report.Updates = frames-share, updates-made, c.report.Updates+made
		c.bar.Add(made * headersPerUpdate)
	}
	return c.runFrames(frames)
}

// runDuringUpdates changes flows and routes, one at a time, under frames that are aimed at the change.
func (c *switchCheck) runDuringUpdates(updates int) error {
	if updates == 0 {
		return nil
	}
	if err := c.settleGroups(); err != nil {
		return err
	}
	c.counted.blurred = true
	for tries := triesPerUpdate * updates; updates > 0 && tries > 0 && c.report.Failure == nil; tries-- {
		made, err := c.runDuring(c.changes.flowOrRoute())
		if err != nil {
			return err
		}
		if made {
			updates, c.report.Updates = updates-1, c.report.Updates+1
			c.bar.Add(headersPerUpdate)
		}
	}
	return nil
}

// settleGroups makes every pick follow from the frame alone, so that the model can try a frame twice.
func (c *switchCheck) settleGroups() error {
	for _, group := range c.ledger.allGroups() {
		if !makeStateless(&group) {
			continue
		}
		// A group's programs are copied before the old ones go. With no room for that, it is emptied.
		result, err := c.offer(device.Change{Group: &group})
		if result == refused && err == nil {
			group = table.Group{ID: group.ID, Type: table.GroupAll}
			err = c.require(device.Change{Group: &group})
		}
		if err := errors.Join(err, c.model.SetGroup(group)); err != nil {
			return err
		}
	}
	return c.flushUnfenced()
}

// makeStateless changes a group whose picks depend on earlier ones, and says whether it has.
func makeStateless(group *table.Group) bool {
	if group.Shares() {
		group.Type = table.GroupAll
	} else if !group.RoundRobin {
		return false
	}
	group.RoundRobin = false
	return true
}

func (c *switchCheck) runDuring(change device.Change) (made bool, err error) {
	batch, frames := c.drawBatch(), c.framesAround(change)
	before := c.expect(frames)
	if made, err := c.change(change); !made {
		return false, err
	}
	batch.Script = c.takeScript([]verilator.Step{verilator.Await(c.random.IntN(len(frames) + 1))})
	outcome, err := c.send(batch, frames)
	if outcome == nil {
		return true, err
	}
	c.report.UpdateHeaders += len(frames)
	outputs, err := outcome.OutputsByFrame(c.design, len(frames))
	if err != nil {
		c.fail(Failure{Cause: fmt.Sprintf("during %s, %s", change, err), Stream: "frames", Clock: c.report.Clocks})
		return true, nil
	}
	after, starts, done := c.expect(frames), c.startClocks(frames, outcome), outcome.Steps[len(outcome.Steps)-1].EndClock
	for i, frame := range frames {
		result, cause := after[i], c.compareOutputs(frame, after[i], outputs[i])
		if cause != "" && starts[i] <= done && c.compareOutputs(frame, before[i], outputs[i]) == "" {
			result, cause = before[i], ""
		}
		if cause != "" {
			c.noteWrong(batch, frames, i)
			c.failFrame(fmt.Sprintf("%s during %s", cause, change), frame, result, outputs[i], outcome.FirstClock+uint64(starts[i]))
			break
		}
		c.count(frame, result)
	}
	return true, nil
}

func (c *switchCheck) framesAround(change device.Change) (frames []verilator.Frame) {
	flows, routes := c.ledger.allFlows(), c.routes
	if change.Route != nil {
		routes = []table.Route{*change.Route}
	} else {
		for range len(flows) + 1 {
			flows = append(flows, *change.Flow)
		}
	}
	for _, frame := range drawFrames(c.traffic(flows, routes), min(framesPerUpdate, verilator.DistinctTags(c.design))) {
		// A frame that is routed twice may rightly meet the old route and then the new.
		if _, routed := c.model.Trace(frame.InPort, frame.Data, c.state); change.Route == nil || len(routed) < 2 {
			frames = append(frames, frame)
		}
	}
	return frames
}
