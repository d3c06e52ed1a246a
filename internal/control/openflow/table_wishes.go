package openflow

import (
	"fmt"
	"slices"
)

// TableWishes is a table-features request, or one part of it, that says what tables must be able to do.
type TableWishes struct {
	Tables []TableWish
	// More says that further parts follow.
	More bool
}

// TableWish is a table's features as the wire has them.
type TableWish struct {
	Table, Entries int
	// ids has the instructions, tables, actions or fields of each property. Those for the table-miss flow are joined to the others.
	ids map[uint16][]uint32
}

var propertyNames = []string{"instruction", "next table", "written action", "applied action", "match field", "wildcard", "written field", "applied field"}

func (c *cursor) tableWishes(more bool) (TableWishes, error) {
	wishes := TableWishes{More: more}
	for len(c.rest) > 0 {
		wish, ok := c.tableWish()
		if !ok {
			return wishes, ErrFeaturesLength
		}
		wishes.Tables = append(wishes.Tables, wish)
	}
	return wishes, nil
}

func (c *cursor) tableWish() (w TableWish, ok bool) {
	const nameAndMetadataBytes = 57
	body := &cursor{rest: c.take(int(c.u16()) - 2)}
	w = TableWish{Table: int(body.u8()), ids: map[uint16][]uint32{}}
	body.take(nameAndMetadataBytes)
	for w.Entries = int(body.u32()); len(body.rest) > 0; {
		kind, length := body.u16()&^1, int(body.u16())
		list := &cursor{rest: body.take(length - 4)}
		for body.take(padding(length)); len(list.rest) > 0 && int(kind/2) < len(propertyNames); {
			w.ids[kind] = append(w.ids[kind], list.id(kind))
		}
		body.short = body.short || list.short
	}
	return w, !body.short
}

// id reads one of a property's list. That of a field leaves out its length, and its mask bit unless it is to be matched.
func (c *cursor) id(property uint16) uint32 {
	switch property {
	case propertyNextTables:
		return uint32(c.u8())
	case propertyInstructions, propertyWriteActions, propertyApplyActions:
		id := c.u16()
		c.take(max(int(c.u16())-4, 0))
		return uint32(id)
	}
	header := c.u32()
	if header>>16 == experiments {
		c.take(4)
	}
	if property != propertyMatch {
		header &^= oxmMasked
	}
	return header &^ 0xff
}

// Grants refuses a wish for anything that the table lacks.
func (t TableFeatures) Grants(w TableWish) error {
	own, _ := (&cursor{rest: t.Record()}).tableWish()
	if w.Entries > t.Entries {
		return fmt.Errorf("%w: table %d is to hold %d flows, and has room for %d", ErrTableFeatures, t.Table, w.Entries, t.Entries)
	}
	for number, name := range propertyNames {
		property := uint16(2 * number)
		for _, id := range w.ids[property] {
			if has := own.ids[property]; !slices.Contains(has, id) && (property != propertyMatch || !slices.Contains(has, id|oxmMasked)) {
				what := fmt.Sprint(id)
				if field, known := oxmField(id); known {
					what = field.String()
				}
				return fmt.Errorf("%w: table %d lacks the %s %s", ErrTableFeatures, t.Table, name, what)
			}
		}
	}
	return nil
}
