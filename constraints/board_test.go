package constraints

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Every board can be found by its name and places all of its ports.
func TestBoardsAreComplete(t *testing.T) {
	for _, listed := range Boards() {
		board, err := Find(listed.Name)
		require.NoError(t, err)
		assert.Equal(t, listed, board)
		assert.Greater(t, board.Part.ClockTreeMHz, board.TargetMHz, board.Name)
		pins, err := board.Pins()
		require.NoError(t, err)
		for _, port := range slices.Concat([]string{"clk", "rx", "tx", "led"}, board.HeldHigh, board.PulledUp) {
			assert.Regexp(t, `(?m)^(set_io |LOCATE COMP ")`+port+`\b`, string(pins), board.Name)
		}
	}
}

// An unknown name is refused with the names that exist.
func TestFindListsBoards(t *testing.T) {
	_, err := Find("arty")
	assert.ErrorContains(t, err, DefaultBoard)
}

// Shapes come widest first, each twice as deep as the one before.
func TestRAMShapesAreOrdered(t *testing.T) {
	for _, family := range Families() {
		shapes := family.RAMShapes()
		require.NotEmpty(t, shapes)
		for i := 1; i < len(shapes); i++ {
			assert.Equal(t, shapes[i-1].Width/2, shapes[i].Width)
			assert.Equal(t, shapes[i-1].Depth*2, shapes[i].Depth)
		}
	}
}
