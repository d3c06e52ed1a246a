package memory

// Spec describes one table memory.
type Spec struct {
	Name         string
	Doc          string
	Width, Depth int
	Layouts      []*Layout
}

// NewSpec describes a memory as wide as its widest layout.
func NewSpec(name, doc string, depth int, layouts ...*Layout) *Spec {
	spec := &Spec{Name: name, Doc: doc, Depth: depth, Layouts: layouts}
	for _, layout := range layouts {
		spec.Width = max(spec.Width, layout.Width)
	}
	return spec
}

// Bits is the memory's width times its depth.
func (s *Spec) Bits() int { return s.Width * s.Depth }

// IndexBits is the width of the memory's address.
func (s *Spec) IndexBits() int { return IndexBits(s.Depth) }

// Write stores one word. With no Memory it is a fence: it waits until every lookup that began
// before it has finished with the tables.
type Write struct {
	Memory *Spec
	Index  int
	Word   Word
}

// Fence is the write that waits for the pipeline to drain.
var Fence = Write{}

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

// Hex renders the image for $readmemh, a word a line.
func (m *Image) Hex() []byte {
	digits := (m.Spec.Width + 3) / 4
	text := make([]byte, 0, m.Spec.Depth*(digits+1))
	for index := range m.Spec.Depth {
		word := m.Word(index)
		for d := digits - 1; d >= 0; d-- {
			text = append(text, "0123456789abcdef"[word[d/8]>>(d%8*4)&15])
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
		images[spec] = NewImage(spec)
	}
	return images
}

// Apply carries out a write.
func (images Images) Apply(w Write) {
	if w.Memory != nil {
		copy(images[w.Memory].Word(w.Index), w.Word)
	}
}
