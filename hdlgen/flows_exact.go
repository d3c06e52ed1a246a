package hdlgen

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/compile/fico"
	"fsngen/table"
)

const maxExactRules = 1 << 18

// askedExact reads Exact, by table. Each request gains the fields that its own depend on.
func (c Config) askedExact() (map[int][]fico.Exact, error) {
	if len(c.Exact) > 0 && (c.NoFICO || c.NoHashing) {
		return nil, errors.New("--exact needs hashed banks; leave out --no-fico and --no-hashing")
	}
	all := map[int][]fico.Exact{}
	for _, text := range c.Exact {
		parts := append(strings.Split(text, ":"), "", "")
		number, badTable := strconv.Atoi(parts[0])
		rules, badRules := strconv.Atoi(parts[2])
		switch {
		case len(parts) != 5 || badTable != nil || badRules != nil:
			return nil, fmt.Errorf("--exact %s is not TABLE:FIELDS:RULES; write it as 2:vlan_vid,eth_dst:4096", text)
		case number < 0 || number >= fico.MaxTables || rules < 1 || rules > maxExactRules:
			return nil, fmt.Errorf("--exact %s is out of range; choose a table from 0 to %d, and 1 to %d rules", text, fico.MaxTables-1, maxExactRules)
		}
		asked := fico.Exact{Rules: rules}
		for name := range strings.SplitSeq(parts[1], ",") {
			var field table.Field
			if err := field.UnmarshalText([]byte(name)); err != nil {
				return nil, fmt.Errorf("--exact %s: %w", text, err)
			}
			asked.Fields = append(asked.Fields, field)
			for _, need := range field.Prerequisites() {
				asked.Fields = append(asked.Fields, need.Field)
			}
		}
		slices.Sort(asked.Fields)
		asked.Fields = slices.Compact(asked.Fields)
		all[number] = append(all[number], asked)
	}
	return all, nil
}

// exactTables is how many tables, from 0, a switch needs for those that Exact names.
func (c Config) exactTables() (count int) {
	asked, _ := c.askedExact()
	for number := range asked {
		count = max(count, number+1)
	}
	return count
}
