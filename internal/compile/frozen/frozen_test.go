package frozen

import (
	"math"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type layout struct{ name string }

type sample struct {
	layouts      map[*layout][]int32
	self, twin   *sample
	children     []*sample
	empty, unset []byte
	extremes     [2]int64
	small        int8
	large        uint64
	share        float64
	on           bool
	prefix       netip.Prefix
	names        map[string]struct{}
	anything     []any
	cache        func() `frozen:"-"`
}

func init() { Register("", &sample{}) }

func newSample(first, second *layout) *sample {
	child := &sample{small: -128}
	s := &sample{
		layouts: map[*layout][]int32{first: {-1, 7}, second: nil}, twin: child, children: []*sample{child, nil}, empty: []byte{}, unset: nil,
		extremes: [2]int64{math.MinInt64, math.MaxInt64}, large: math.MaxUint64, share: 0.25, on: true,
		prefix: netip.MustParsePrefix("10.0.0.0/8"), names: map[string]struct{}{"": {}, "a": {}, "\xff": {}}, anything: []any{nil, "text", child},
	}
	s.self = s
	return s
}

// A thawed value equals the frozen one, shares what that shared, and leads to the thawing side's layouts.
func TestRoundTrip(t *testing.T) {
	first, second := &layout{"first"}, &layout{"second"}
	original := newSample(first, second)
	original.cache = func() {}
	bytes := New[sample](first, second).Freeze(original)

	first, second = &layout{"first"}, &layout{"second"}
	codec := New[sample](first, second)
	thawed, err := codec.Thaw(bytes)
	require.NoError(t, err)
	assert.Equal(t, newSample(first, second), thawed)
	assert.Same(t, thawed, thawed.self)
	assert.Same(t, thawed.twin, thawed.children[0])
	assert.Same(t, thawed.twin, thawed.anything[2])
	for range 20 {
		assert.Equal(t, bytes, codec.Freeze(thawed))
	}
	assert.Panics(t, func() { codec.Freeze(newSample(first, &layout{})) })
}

// Bytes from a type with another field are refused, and those from one with another name are not.
func TestShape(t *testing.T) {
	type renamed struct{ name string }
	type changed struct{ Title string }
	bytes := New[layout]().Freeze(&layout{"a"})
	same, err := New[renamed]().Thaw(bytes)
	require.NoError(t, err)
	assert.Equal(t, "a", same.name)
	_, err = New[changed]().Thaw(bytes)
	assert.ErrorIs(t, err, ErrOtherShape)
}

// Cut bytes are refused. Altered ones are refused, or give a value that can be frozen again.
func TestBadBytes(t *testing.T) {
	first, second := &layout{}, &layout{}
	codec := New[sample](first, second)
	bytes := codec.Freeze(newSample(first, second))
	for at := range bytes {
		_, err := codec.Thaw(bytes[:at])
		require.ErrorIs(t, err, ErrMalformed)
		for _, flip := range []byte{1, 2, 3, 0x40, 0x80, 0xff} {
			bytes[at] ^= flip
			if thawed, err := codec.Thaw(bytes); err == nil {
				require.NotEmpty(t, codec.Freeze(thawed))
			}
			bytes[at] ^= flip
		}
	}
}
