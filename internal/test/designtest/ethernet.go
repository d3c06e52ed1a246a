package designtest

import (
	"testing"

	"fsngen/hdlgen"
)

// EthernetSwitch is a small switch on a board with Ethernet, whose simulator several packages' tests share. Port 1's frames
// go to the controller with cookie 0x77, port 2's are dropped, and the controller's leave by port 1.
func EthernetSwitch(t testing.TB) *hdlgen.Design {
	t.Helper()
	flows := Flows(t, "cookie=0x77,priority=2,in_port=1,actions=controller\npriority=2,in_port=2,actions=drop\npriority=1,actions=output:1\n")
	return Generate(t, hdlgen.Tables{Flows: flows}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"switch"}, "colorlight-5a-75b" })
}
