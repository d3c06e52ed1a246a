package memory

// Spec describes one table memory.
type Spec struct {
	Name         string
	Doc          string
	Width, Depth int
	Layouts      []*Layout
	Style        Style
	// Counts marks counters, which the host reads and does not write. They have no boot image.
	Counts bool
	// OnePort marks counters that the host reads between counts, in place of a copy of them.
	OnePort bool
	// Banks lists the physical memories behind the addresses, if there are several.
	Banks []Bank
	// RowDepth is that of its Build.
	RowDepth int
}

// Bank is one physical memory, with a boot image of its own. Its row r holds, side by side, the
// words at First + r, First + r + LaneStride and so on, for Width bits in all.
type Bank struct {
	Suffix                          string
	First, Depth, Width, LaneStride int
	Style                           Style
}

// Physical lists the memory's banks; a plain memory is one.
func (s *Spec) Physical() []Bank {
	if s.Banks != nil {
		return s.Banks
	}
	return []Bank{{Depth: s.Depth, Width: s.Width, Style: s.Style}}
}

// NewSpec describes a memory as wide as its widest layout.
func NewSpec(name, doc string, depth int, layouts ...*Layout) *Spec {
	spec := &Spec{Name: name, Doc: doc, Depth: depth, Layouts: layouts}
	for _, layout := range layouts {
		spec.Width = max(spec.Width, layout.Width)
	}
	return spec
}

// StoredBits is the width of a plain memory as it is built. Bits of its words above that are always zero.
func (s *Spec) StoredBits() int { return s.Physical()[0].Width }

// Bits is the width times the depth of the memory's banks.
func (s *Spec) Bits() (bits int) {
	for _, bank := range s.Physical() {
		bits += bank.Width * bank.Depth
	}
	return bits
}

// IndexBits is the width of the memory's address.
func (s *Spec) IndexBits() int { return IndexBits(s.Depth) }

// Write stores one word. With no Memory it is Fence, Hold or Release.
type Write struct {
	Memory *Spec
	Index  int
	Word   Word
}

// The writes that store nothing.
var (
	// Fence waits until every lookup that began before it has finished with the tables.
	Fence = Write{Index: 0}
	// Hold stops lookups from being accepted, until Release.
	Hold    = Write{Index: 1}
	Release = Write{Index: 2}
)

// Image is the whole contents of a memory.
type Image struct {
	Spec   *Spec
	pieces []uint32
}

// NewImage returns an image of zeros.
func NewImage(spec *Spec) *Image {
	return &Image{Spec: spec, pieces: make([]uint32, spec.Depth*Pieces(spec.Width))}
}

// Word returns the word at an index. It shares the image's storage.
func (m *Image) Word(index int) Word {
	n := Pieces(m.Spec.Width)
	return m.pieces[index*n : (index+1)*n : (index+1)*n]
}

// Hex renders one bank for $readmemh, a row a line.
func (m *Image) Hex(bank Bank) []byte {
	digits, laneDigits := (bank.Width+3)/4, (m.Spec.Width+3)/4
	text := make([]byte, 0, bank.Depth*(digits+1))
	for row := range bank.Depth {
		for lane := (digits - 1) / laneDigits; lane >= 0; lane-- {
			word := m.Word(bank.First + row + lane*bank.LaneStride)
			for d := min(laneDigits, digits-lane*laneDigits) - 1; d >= 0; d-- {
				text = append(text, "0123456789abcdef"[word[d/8]>>(d%8*4)&15])
			}
		}
		text = append(text, '\n')
	}
	return text
}

// Images holds the contents of several memories.
type Images map[*Spec]*Image

// NewImages returns zeroed images of the memories.
func NewImages(specs []*Spec) Images {
	images := make(Images, len(specs))
	for _, spec := range specs {
		if !spec.Counts {
			images[spec] = NewImage(spec)
		}
	}
	return images
}

// Apply carries out a write.
func (images Images) Apply(w Write) {
	if w.Memory != nil {
		copy(images[w.Memory].Word(w.Index), w.Word)
	}
}
