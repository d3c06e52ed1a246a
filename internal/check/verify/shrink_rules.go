package verify

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"fsngen/golden"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

func chosen[T any](all []T, indices []int) []T {
	some := make([]T, len(indices))
	for i, index := range indices {
		some[i] = all[index]
	}
	return some
}

func (r *routeSubject) rules(key []byte) ruleList {
	routes := r.all()
	return ruleList{
		count:   len(routes),
		text:    func(i int) string { return fmt.Sprint(routes[i].Prefix, " ", routes[i].NextHop) },
		matches: func(i int) bool { return routes[i].Prefix.Contains(addressOf(key)) },
		load: func(rules []int, scatter *rand.Rand, emit func(memory.Write)) bool {
			return r.load(chosen(routes, rules), scatter, emit) == nil
		},
	}
}

func (f *flowSubject) rules(key []byte) ruleList {
	flows := f.model.All()
	return ruleList{
		count: len(flows),
		text:  func(i int) string { return fmt.Sprintf("%s # line %d", flows[i], flows[i].Line) },
		matches: func(i int) bool {
			_, found := golden.NewFlows(flows[i : i+1]).Classify(f.layout.HeaderOf(key))
			return found
		},
		load: func(rules []int, scatter *rand.Rand, emit func(memory.Write)) bool {
			return f.load(chosen(flows, rules), scatter, emit) == nil
		},
	}
}

func (t *tcamSubject) rules(key []byte) ruleList {
	entries := slices.Clone(t.model)
	var used []int
	for index, entry := range entries {
		if entry.Mask != nil {
			used = append(used, index)
		}
	}
	return ruleList{
		count: len(used),
		text: func(i int) string {
			return fmt.Sprintf("entry %d: %s/%s", used[i], t.describeKey(entries[used[i]].Value), t.describeKey(entries[used[i]].Mask))
		},
		matches: func(i int) bool {
			_, found := entries[used[i] : used[i]+1].Lookup(key)
			return found
		},
		load: func(rules []int, _ *rand.Rand, emit func(memory.Write)) bool {
			t.empty()
			for _, index := range chosen(used, rules) {
				t.model[index] = entries[index]
				t.bank.Set(index, tcam.Pattern{Value: memory.WordOf(entries[index].Value), Mask: memory.WordOf(entries[index].Mask)}, nil)
			}
			t.bank.Load(emit)
			return true
		},
	}
}

// rules lists the swaps, and then the pushes.
func (l *labelSubject) rules(key []byte) ruleList {
	model := l.model
	labels, routes := slices.Sorted(maps.Keys(model.Swaps)), slices.Sorted(maps.Keys(model.Pushes))
	fileOf := func(rules ...int) *table.LabelFile {
		file := &table.LabelFile{Threshold: model.Threshold}
		for _, i := range rules {
			if i < len(labels) {
				file.Swaps = append(file.Swaps, model.Swaps[labels[i]])
			} else {
				route := routes[i-len(labels)]
				file.Pushes = append(file.Pushes, table.Push{Route: route, Stack: model.Pushes[route]})
			}
		}
		return file
	}
	route, stack := l.layout.PacketOf(key)
	return ruleList{
		count: len(labels) + len(routes),
		text: func(i int) string {
			var text strings.Builder
			_ = table.WriteLabels(&text, fileOf(i))
			lines := strings.Split(strings.TrimSpace(text.String()), "\n")
			return fmt.Sprintf("%s # threshold %d", lines[len(lines)-1], model.Threshold)
		},
		matches: func(i int) bool {
			if i >= len(labels) {
				return routes[i-len(labels)] == route
			}
			return slices.ContainsFunc(slices.Concat(stack, model.Pushes[route]), func(s table.Segment) bool { return s.Label == labels[i] })
		},
		load: func(rules []int, _ *rand.Rand, emit func(memory.Write)) bool {
			placed, err := label.Compile(l.layout, fileOf(rules...))
			if err != nil {
				return false
			}
			l.use(golden.NewLabels(fileOf(rules...)))
			placed.Load(emit)
			return true
		},
	}
}
