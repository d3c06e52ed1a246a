package main

import (
	"encoding/json"
	"fmt"
)

func fabricRates(b *bench) error {
	b.say("`fsngen --routes TABLE --nodes K --radix R`, then `fsngen verify --headers 1000000 --updates 1000`. Rates are IPv4")
	b.say("descriptors a clock, with the 8 ports ready. RAM is `routes.ram_bits` over that of one node. Half of internet2's")
	b.say("prefixes have one next hop, whose port limits it to 2.")
	b.table("Table", "K", "Radix", "Even prefixes", "Zipf", "One port", "RAM", "With `--headroom 0`", "Migrations", "Mismatches")
	for _, c := range []struct {
		name         string
		nodes, radix int
	}{{"internet-2008", 2, 2}, {"internet-2008", 4, 4}, {"internet-2008", 4, 2}, {"internet2", 2, 2}, {"internet2", 4, 4}} {
		path, err := corpusPath("routes/" + c.name + ".routes.gz")
		if err != nil {
			return err
		}
		shape := []string{"--routes", path, "--nodes", fmt.Sprint(c.nodes), "--radix", fmt.Sprint(c.radix)}
		var bits []float64
		for _, args := range [][]string{shape[:2], shape, {"--routes", path, "--headroom=0"}, append([]string{"--headroom=0"}, shape...)} {
			design, _, err := b.generate(args...)
			if err != nil {
				return err
			}
			bits = append(bits, float64(design.Routes.RAMBits))
		}
		design, _, err := b.generate(shape...)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--headers", "1000000", "--updates", "1000")
		if err != nil {
			return err
		}
		var rates struct {
			Even    float64 `json:"even_per_clock"`
			Zipf    float64 `json:"zipf_per_clock"`
			HotPort float64 `json:"hot_port_per_clock"`
		}
		if err := json.Unmarshal(checked.Coverage["ipv4"], &rates); err != nil {
			return err
		}
		b.row(c.name, c.nodes, c.radix, rates.Even, rates.Zipf, rates.HotPort, bits[1]/bits[0], bits[3]/bits[2], design.Routes.Migrations, checked.Mismatches)
	}
	return nil
}
