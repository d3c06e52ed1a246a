package verify

import (
	"fmt"
	"slices"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// listedRoutes proposes the changes of a user's file in place of random ones.
type listedRoutes struct {
	*routeSubject
	left []table.RouteChange
}

func (l *listedRoutes) propose() (device.Change, [][]byte) {
	route := l.left[0].Route
	l.left = l.left[1:]
	return l.aimedAt(route)
}

// checkListed refuses changes that the design has no stream to try.
func checkListed(design *hdlgen.Design, file *table.ChangeFile) error {
	if file == nil {
		return nil
	}
	if design.Switch != nil {
		return fmt.Errorf("the routes of %s are inside a switch, where --changes cannot follow them; generate the route lookup alone to try the list", design.Dir)
	}
	for _, change := range file.Changes {
		if _, has := design.Stream(familyOf(change)); !has {
			return &table.InputError{File: file.Name, Line: change.Line,
				Cause: fmt.Sprintf("the design has no %s pipeline for %s; generate it with --families ipv4,ipv6", familyOf(change), change.Prefix)}
		}
	}
	return nil
}

func familyOf(change table.RouteChange) string {
	if change.Prefix.Addr().Is4() {
		return "ipv4"
	}
	return "ipv6"
}

// makeListed makes a file's changes in order, under lookups at full rate on the stream of each.
func (s *session) makeListed(changes []table.RouteChange) error {
	for len(changes) > 0 && s.report.Failure == nil {
		family := familyOf(changes[0])
		run := slices.IndexFunc(changes, func(c table.RouteChange) bool { return familyOf(c) != family })
		if run < 0 {
			run = len(changes)
		}
		if err := s.makeOfFamily(family, changes[:run]); err != nil {
			return err
		}
		changes = changes[run:]
	}
	if s.report.Refused > 0 {
		s.note("%d of the listed changes did not fit and were left out; generate with more --headroom", s.report.Refused)
	}
	// The checks that follow aim at the table as it now stands.
	for _, routes := range s.routeSubjects() {
		routes.aimAt(routes.all(), Shard{})
	}
	// The random updates that follow count from zero.
	s.listedUpdates, s.report.Updates = s.report.Updates, 0
	return nil
}

func (s *session) routeSubjects() (all []*routeSubject) {
	for _, own := range s.subjects {
		if routes, is := own.(*routeSubject); is {
			all = append(all, routes)
		}
	}
	for _, own := range s.blocks {
		if fabric, is := own.(*fabricCheck); is {
			all = append(all, fabric.routes)
		}
	}
	return all
}

func (s *session) makeOfFamily(family string, changes []table.RouteChange) (err error) {
	l := &listedRoutes{left: changes}
	next := func() int { return min(burstUpdates, len(l.left)) }
	play := func() error {
		before := len(l.left)
		defer func() { s.bar.Add((before - len(l.left)) * headersPerUpdate) }()
		return s.playBursts(l, next)
	}
	for _, routes := range s.routeSubjects() {
		if routes.port.Name == family {
			l.routeSubject = routes
		}
	}
	for _, own := range s.blocks {
		if fabric, is := own.(*fabricCheck); is && fabric.port.Name == family {
			play = func() error { return fabric.flyBurst(l, next(), verilator.Pace{}) }
		}
	}
	for len(l.left) > 0 && s.report.Failure == nil && err == nil {
		err = play()
	}
	s.report.Changes += len(changes) - len(l.left)
	return err
}
