package verify

import "fmt"

// numbering says which number in an answer stands for which next hop, flow or group. The driver
// may choose a new thing's number, but not one that is taken or that an answer cannot hold.
type numbering struct {
	limit   int
	numbers map[string]int
	// names describes what each number stands for.
	names map[int]string
}

func newNumbering(limit int) *numbering {
	return &numbering{limit: limit, numbers: map[string]int{}, names: map[int]string{}}
}

// assign gives a key a number, in place of any that it has.
func (n *numbering) assign(key, name string, number int) error {
	old, had := n.numbers[key]
	switch holder, taken := n.names[number]; {
	case number < 0 || number >= n.limit:
		return tableFaultf("%s has the number %d, and the design's numbers go from 0 to %d", name, number, n.limit-1)
	case taken && (!had || old != number):
		return tableFaultf("%s and %s both have the number %d", holder, name, number)
	}
	n.release(key)
	n.numbers[key], n.names[number] = number, name
	return nil
}

func (n *numbering) release(key string) {
	if number, had := n.numbers[key]; had {
		delete(n.numbers, key)
		delete(n.names, number)
	}
}

// tableFault is something that a compiler or the driver got wrong. It fails the run.
type tableFault struct{ error }

func tableFaultf(format string, args ...any) error { return tableFault{fmt.Errorf(format, args...)} }
