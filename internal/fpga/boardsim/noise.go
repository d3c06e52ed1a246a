package boardsim

import (
	"fmt"
	"io"
	"math/rand/v2"
)

// noise drops and alters some of the bytes that pass through it.
type noise struct {
	to            io.Writer
	drop, corrupt float64
	random        *rand.Rand
}

func newNoise(to io.Writer, options Options, direction uint64) *noise {
	return &noise{to, options.Drop, options.Corrupt, rand.New(rand.NewPCG(options.Seed, direction))}
}

func (n *noise) Write(sent []byte) (int, error) {
	arrived := make([]byte, 0, len(sent))
	for _, b := range sent {
		if n.random.Float64() < n.corrupt {
			b ^= byte(1 + n.random.IntN(255))
		}
		if n.random.Float64() >= n.drop {
			arrived = append(arrived, b)
		}
	}
	_, err := n.to.Write(arrived)
	return len(sent), err
}

func checkChance(flag string, chance float64) error {
	if !(chance >= 0 && chance <= 1) {
		return fmt.Errorf("%s %g is out of range; give the chance for each byte, from 0 to 1", flag, chance)
	}
	return nil
}
