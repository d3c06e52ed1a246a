package memory

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A field may straddle the 32-bit pieces of a word, and the image shows it where it was put.
func TestWordsPackAcrossPieces(t *testing.T) {
	layout := &Layout{}
	low, absent := layout.Add("low", 30, ""), layout.Add("absent", 0, "")
	wide, top := layout.Add("wide", 40, ""), layout.Add("top", 3, "")
	image := NewImage(NewSpec("m", "", 2, layout))
	word := image.Word(1)
	word.Put(low, 5)
	word.Put(absent, 0)
	word.Put(wide, 0xff_0000_0003)
	word.PutBit(top, 2)
	assert.Equal(t, "0000000000000000000\n13fc0000000c0000005\n", string(image.Hex(image.Spec.Physical()[0])))
	assert.Len(t, layout.Fields, 3)
	assert.Panics(t, func() { word.Put(low, 1<<30) })
}

// An index is as narrow as it can be, but never empty.
func TestIndexBits(t *testing.T) {
	for count, bits := range map[int]int{0: 1, 1: 1, 2: 1, 3: 2, 256: 8, 257: 9} {
		assert.Equal(t, bits, IndexBits(count), count)
	}
}
