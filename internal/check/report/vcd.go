package report

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"math/big"
	"strconv"
	"strings"
)

// vcdClock is the harness's time for one clock, whose inputs and outputs have settled at its start.
const vcdClock = 10

// levels holds the ports' values on one clock, by name.
type levels map[string]*big.Int

func (l levels) high(port string) bool { return l.value(port).Sign() != 0 }

func (l levels) value(port string) *big.Int {
	if l[port] == nil {
		return new(big.Int)
	}
	return l[port]
}

// readVCD returns the stream ports of the outermost scope, on the clocks that are wanted.
func readVCD(file io.Reader, wanted func(clock uint64) bool) (map[uint64]levels, error) {
	const longestLine = 1 << 20
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, longestLine)
	names, now, clocks := map[string][]string{}, levels{}, map[uint64]levels{}
	set := func(code, digits string) {
		for _, name := range names[code] {
			now[name], _ = new(big.Int).SetString(digits, 2)
		}
	}
	var depth int
	var time uint64
	for lines.Scan() {
		switch words := strings.Fields(lines.Text()); {
		case len(words) == 0:
		case words[0] == "$scope":
			depth++
		case words[0] == "$upscope":
			depth--
		case words[0] == "$var" && len(words) > 4 && depth == 1 && strings.Contains(words[4], "_axis_"):
			names[words[3]] = append(names[words[3]], words[4])
		case words[0][0] == '#':
			next, err := strconv.ParseUint(words[0][1:], 10, 64)
			if err != nil {
				return nil, fmt.Errorf("reading the waveform: %w", err)
			}
			if next > time && time%vcdClock == 0 && wanted(time/vcdClock) {
				clocks[time/vcdClock] = maps.Clone(now)
			}
			time = next
		case words[0][0] == 'b' && len(words) == 2:
			set(words[1], words[0][1:])
		case words[0][0] == '0' || words[0][0] == '1':
			set(words[0][1:], words[0][:1])
		}
	}
	return clocks, lines.Err()
}
