package routertest

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/test/netlab"
	"fsngen/table"
)

// randomKernelTable is a script that adds routes of every kind, with probes for them.
func randomKernelTable(random *rand.Rand, ipv6, multipath bool) (script string, probes []netip.Addr) {
	for n := range 60 {
		address, length := fmt.Sprintf("10.%d.%d.0", random.IntN(4), 64*random.IntN(4)), []int{14, 16, 18, 24}[random.IntN(4)]
		link := random.IntN(2)
		gateway := func() string { return fmt.Sprintf("via 192.0.2.%d dev up%d onlink", 1+random.IntN(3), link) }
		if ipv6 {
			address, length = fmt.Sprintf("2001:db8:%x:%x::", random.IntN(4), random.IntN(4)<<14), []int{46, 48, 50, 64}[random.IntN(4)]
			gateway = func() string { return fmt.Sprintf("via fe80::%d dev up%d", 1+random.IntN(3), link) }
		}
		prefix := netip.PrefixFrom(netip.MustParseAddr(address), length).Masked()
		rank := fmt.Sprint(prefix, " metric ", 1+random.IntN(1000)*100+n)
		probes = append(probes, netip.MustParseAddr(address).Next(), prefix.Addr().Prev())
		switch kind := random.IntN(8); {
		case kind == 0:
			script += fmt.Sprintln("ip route add", []string{"blackhole", "unreachable", "prohibit"}[random.IntN(3)], rank)
		case kind == 1:
			script += fmt.Sprintf("ip route add %s dev up%d\n", rank, link)
		case kind == 2 && multipath:
			first := gateway()
			link = 1 - link
			script += fmt.Sprintln("ip route add", rank, "nexthop", first, "nexthop", gateway())
		case kind == 3 && multipath:
			script += fmt.Sprintln("ip route add", rank, gateway(), "table 7")
		default:
			script += fmt.Sprintln("ip route add", rank, gateway())
		}
	}
	return script, probes
}

// kernelAnswers lists the names that a reader may give to the way that ip route get prints.
func kernelAnswers(line string, showsKinds bool) []string {
	for message, kind := range map[string]string{"Invalid argument": "blackhole", "No route to host": "unreachable", "Permission denied": "prohibit"} {
		if strings.Contains(line, message) && showsKinds {
			return []string{kind}
		} else if strings.Contains(line, message) {
			return []string{"blackhole", "unreachable"}
		}
	}
	words := strings.Fields(line)
	via, dev := slices.Index(words, "via"), slices.Index(words, "dev")
	switch {
	case via >= 0:
		return []string{words[via+1] + "%" + words[dev+1]}
	case dev >= 0:
		return []string{words[dev+1]}
	}
	return []string{""}
}

// Whatever command printed the kernel's table, a lookup in what is read gives what ip route get gives.
func TestRouteFilesAgreeWithTheKernel(t *testing.T) {
	netlab.Need(t, "route", "netstat")
	for seed, commands := range [][]string{
		{"ip -4 route", "ip -4 -j route", "ip -4 -d route", "ip -4 -N route", "ip -4 -N -j -d route", "ip -4 -o route", "ip -4 route show table all"},
		{"ip -6 route", "ip -6 -j route", "ip -6 -d route", "ip -6 -N route", "ip -6 -N -j route", "ip -6 route show table all"},
		{"route -n", "route -nee", "netstat -rn"},
		{"route -6 -n", "netstat -6 -rn"},
	} {
		isIPRoute := seed < 2 // the older commands show neither tables, nor several paths, nor every type
		script, probes := randomKernelTable(rand.New(rand.NewPCG(uint64(seed), 23)), seed%2 == 1, isIPRoute)
		n := netlab.NewNamespace(t)
		n.Shell("ip link add up0 type veth peer name up1; ip link set up0 up; ip link set up1 up; ip address add 198.51.100.1/32 dev lo\n" + script)
		var asking strings.Builder
		for _, probe := range probes {
			fmt.Fprintf(&asking, "ip -o route get %s 2>&1 || true\n", probe)
		}
		answers := strings.Split(strings.TrimSpace(n.Shell(asking.String())), "\n")
		require.Len(t, answers, len(probes))
		for _, command := range commands {
			file, err := table.ParseRoutes(strings.NewReader(n.Shell(command)), command)
			require.NoError(t, err)
			model := golden.NewRoutes(file.Routes)
			for i, probe := range probes {
				route, _ := model.Lookup(probe)
				hops := []string{route.NextHop}
				for _, group := range file.Groups {
					if route.NextHop == fmt.Sprint("group:", group.ID) {
						hops = []string{strings.TrimPrefix(group.Buckets[0].Actions, "output:"), strings.TrimPrefix(group.Buckets[1].Actions, "output:")}
					}
				}
				// A gateway that is on only one link goes without the link's name.
				agrees := slices.ContainsFunc(kernelAnswers(answers[i], isIPRoute), func(want string) bool {
					gateway, _, _ := strings.Cut(want, "%")
					return slices.Contains(hops, want) || slices.Contains(hops, gateway)
				})
				assert.True(t, agrees, "%s: %s is read as going to %v, and the kernel says %s", command, probe, hops, answers[i])
			}
		}
	}
}
