package golden

// TCAMEntry matches the keys that equal Value wherever Mask has a 1. One with no Mask is empty.
type TCAMEntry struct{ Value, Mask []byte }

// TCAM is a list of entries, of which the first to match wins.
type TCAM []TCAMEntry

// Lookup returns the index of the first entry that matches a key.
func (t TCAM) Lookup(key []byte) (int, bool) {
	for index, entry := range t {
		matches := entry.Mask != nil
		for i := 0; matches && i < len(key); i++ {
			matches = (key[i]^entry.Value[i])&entry.Mask[i] == 0
		}
		if matches {
			return index, true
		}
	}
	return 0, false
}
