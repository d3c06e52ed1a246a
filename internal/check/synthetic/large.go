package synthetic

import (
	"fmt"
	"math/rand/v2"
)

// Large returns a table that calls for hashed banks: an exact group, and rules with several forms of wildcard.
func Large() []byte {
	random, text := rand.New(rand.NewPCG(1, 1)), "priority=0 actions=drop\n"
	for i := range 1400 {
		text += fmt.Sprintf("priority=500,dl_vlan=%d,dl_dst=02:00:00:00:%02x:%02x actions=drop\n", 1+i%3, i/256, i%256)
	}
	for range 1200 {
		source, bits := random.IntN(1<<16), 22+random.IntN(3)
		text += fmt.Sprintf("priority=%d,%s,nw_src=10.%d.%d.0/%d,nw_dst=10.0.%d.1/255.0.%d.255%s actions=drop\n", 400+random.IntN(200), []string{"tcp", "udp"}[source%2],
			source>>8, source&0xfc, bits, random.IntN(16), []int{15, 31, 255}[source%3], []string{"", ",tp_dst=80", ",tp_dst=0x400/0xfc00"}[random.IntN(3)])
	}
	return []byte(text)
}
