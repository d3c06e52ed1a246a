package device

import "slices"

const (
	// keptClaims bounds the states of devices that may have been switched off since, which nothing tells.
	keptClaims = 64
	keptSpares = 16
)

// ledger says which saved states to keep. Both lists have the oldest first.
type ledger struct {
	// Claims has one for each device that was last seen with a state. Devices may share a stamp.
	Claims []claim `json:"claims"`
	// Spares is exports, and states that devices have moved on from. They never displace a claim.
	Spares []uint32 `json:"spares"`
}

type claim struct {
	Stamp  uint32 `json:"stamp"`
	Device string `json:"device,omitempty"`
}

func (l *ledger) isClaimed(stamp uint32) bool {
	return slices.ContainsFunc(l.Claims, func(c claim) bool { return c.Stamp == stamp })
}

func (l *ledger) lists(stamp uint32) bool {
	return l.isClaimed(stamp) || slices.Contains(l.Spares, stamp)
}

func (l *ledger) spare(stamp uint32) {
	l.Spares = append(slices.DeleteFunc(l.Spares, func(other uint32) bool { return other == stamp }), stamp)
}

// drop removes the newest of the claims that equal one.
func (l *ledger) drop(c claim) bool {
	for at, other := range slices.Backward(l.Claims) {
		if other == c {
			l.Claims = slices.Delete(l.Claims, at, at+1)
			return true
		}
	}
	return false
}

func (l *ledger) renew(c claim) {
	l.drop(c)
	l.Claims = append(l.Claims, c)
}

func (l *ledger) move(from claim, to uint32) {
	if l.drop(from) {
		l.spare(from.Stamp)
	}
	l.Claims = append(l.Claims, claim{to, from.Device})
}

// trim drops the oldest of each list. A claim goes only if a later one came through a bus of the same name.
func (l *ledger) trim() {
	l.Spares = l.Spares[max(len(l.Spares)-keptSpares, 0):]
	for at := 0; at < len(l.Claims) && len(l.Claims) > keptClaims; {
		if slices.ContainsFunc(l.Claims[at+1:], func(later claim) bool { return later.Device == l.Claims[at].Device }) {
			l.Claims = slices.Delete(l.Claims, at, at+1)
		} else {
			at++
		}
	}
}
