package serve

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"fsngen/internal/control/softswitch"
)

const (
	openFlowPort = "6653"
	loopback     = "127.0.0.1"
	dialTimeout  = 10 * time.Second
)

// endpoint is one end of a control channel, which users spell as Open vSwitch does.
type endpoint struct {
	network, address string
	secure           bool
}

func parseListener(text string) (endpoint, error) {
	kind, rest, found := strings.Cut(text, ":")
	if kind == "punix" && rest != "" {
		return endpoint{network: "unix", address: rest}, nil
	}
	port, host, _ := strings.Cut(rest, ":")
	port, host = cmp.Or(port, openFlowPort), cmp.Or(strings.Trim(host, "[]"), loopback)
	_, portErr := strconv.ParseUint(port, 10, 16)
	_, hostErr := netip.ParseAddr(host)
	if !found || kind != "ptcp" && kind != "pssl" || portErr != nil || hostErr != nil {
		return endpoint{}, fmt.Errorf("--listen %q is not a place to listen; write ptcp:PORT[:IP], pssl:PORT[:IP] or punix:PATH", text)
	}
	return endpoint{"tcp", net.JoinHostPort(host, port), kind == "pssl"}, nil
}

func parseController(text string) (endpoint, error) {
	kind, rest, _ := strings.Cut(text, ":")
	if kind == "unix" && rest != "" {
		return endpoint{network: "unix", address: rest}, nil
	}
	if !strings.Contains(rest, ":") || strings.HasSuffix(rest, "]") {
		rest += ":" + openFlowPort
	}
	host, port, _ := net.SplitHostPort(rest)
	if number, err := strconv.ParseUint(port, 10, 16); kind != "tcp" && kind != "ssl" || host == "" || err != nil || number == 0 {
		return endpoint{}, fmt.Errorf("--controller %q is not a controller's address; write tcp:HOST[:PORT], ssl:HOST[:PORT] or unix:PATH", text)
	}
	return endpoint{"tcp", rest, kind == "ssl"}, nil
}

func (e endpoint) listen(keys *credentials) (net.Listener, error) {
	if e.network == "unix" {
		return softswitch.ListenUnix(e.address)
	}
	listener, err := net.Listen(e.network, e.address)
	if err == nil && e.secure {
		listener = tls.NewListener(listener, keys.server())
	}
	return listener, err
}

func (e endpoint) dialer(keys *credentials) func(context.Context) (net.Conn, error) {
	plain := &net.Dialer{Timeout: dialTimeout}
	dial := plain.DialContext
	if e.secure {
		dial = (&tls.Dialer{NetDialer: plain, Config: keys.client()}).DialContext
	}
	return func(ctx context.Context) (net.Conn, error) { return dial(ctx, e.network, e.address) }
}

// exposed says whether other machines could change the tables by this listener, unchallenged.
func (e endpoint) exposed() bool {
	address, err := netip.ParseAddrPort(e.address)
	return e.network == "tcp" && !e.secure && (err != nil || !address.Addr().IsLoopback())
}

// target spells a listener's address as a client such as ovs-ofctl takes it.
func (e endpoint) target(listener net.Listener) string {
	if e.secure {
		return "ssl:" + listener.Addr().String()
	}
	return e.network + ":" + listener.Addr().String()
}
