package servetest

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/internal/test/netlab"
)

// newPKI has ovs-pki make an authority for switches and one for controllers, and a key signed by each.
func newPKI(t *testing.T) (forSwitch, forController []string) {
	dir := t.TempDir()
	pki := func(args ...string) {
		netlab.Run(t, append([]string{"env", "-C", dir, "ovs-pki", "--dir=" + dir + "/pki", "--log=" + dir + "/log", "--batch"}, args...)...)
	}
	flags := func(own, peer string) []string {
		pki("req+sign", own, own)
		return []string{
			"--private-key=" + filepath.Join(dir, own+"-privkey.pem"), "--certificate=" + filepath.Join(dir, own+"-cert.pem"),
			"--ca-cert=" + filepath.Join(dir, "pki", peer+"ca", "cacert.pem"),
		}
	}
	pki("init")
	return flags("switch", "controller"), flags("controller", "switch")
}

// With Open vSwitch's own keys, a client is admitted only by the controllers' authority.
func TestTLSWithOpenVSwitch(t *testing.T) {
	netlab.Need(t, "ovs-ofctl", "ovs-pki", "openssl")
	forSwitch, forController := newPKI(t)
	target := netlab.Start(t, fsngen(t, "serve", append(forSwitch, "--listen", "pssl:0", "--datapath-id", "ab")...)...).Await(`listening at (\S+)\n`)
	assert.Contains(t, target, "ssl:127.0.0.1:")

	_, err := netlab.Try(ofctl(forSwitch[0], forSwitch[1], forController[2], "del-flows", target)...)
	assert.Error(t, err, "a switch's key")
	_, err = netlab.Try(ofctl("del-flows", strings.Replace(target, "ssl:", "tcp:", 1))...)
	assert.Error(t, err, "no TLS")

	assert.Contains(t, netlab.Run(t, ofctl(append(forController, "show", target)...)...), "dpid:00000000000000ab")
	assert.Contains(t, netlab.Run(t, ofctl(append(forController, "dump-flows", target)...)...), "priority=0 actions=CONTROLLER")
}

// A board keeps the flows that a controller gave it, and the next server knows them.
func TestBoardKeepsFlows(t *testing.T) {
	netlab.Need(t, "ovs-ofctl")
	terminal := netlab.Start(t, fsngen(t, "board")...).Await(`(/dev/pts/\d+)\n`)
	line := fsngen(t, "serve", "--device", terminal, "--listen", "ptcp:0")
	const flow = "priority=7,dl_dst=02:00:00:00:00:09 actions=output:2"

	first := netlab.Start(t, line...)
	netlab.Run(t, ofctl("add-flow", first.Await(`listening at (\S+)\n`), flow)...)
	assert.Zero(t, first.End(syscall.SIGINT))

	second := netlab.Start(t, line...)
	assert.Contains(t, netlab.Run(t, ofctl("dump-flows", second.Await(`listening at (\S+)\n`))...), flow)
	assert.NotContains(t, second.Output(), "not known")
}
