package ofctl

import (
	"fmt"
	"math"
	"strconv"

	"fsngen/internal/format"
)

// The highest numbers that a table and a group can have.
const (
	LastTable   = 254
	lastGroupID = 0xffffff00
)

// ParseSetting reads the 16-bit value of a setting such as priority or weight.
func ParseSetting(key, value string) (int, error) {
	n, err := strconv.ParseUint(format.Unquoted(value), 0, 16)
	if err != nil {
		return 0, fmt.Errorf("%s cannot be %s; write %s", key, format.Quote(value), ExpectedNumber(math.MaxUint16))
	}
	return int(n), nil
}

// ExpectedNumber describes, for a message, how a number up to last is written.
func ExpectedNumber(last uint64) string {
	return fmt.Sprintf("a number from 0 to %d, in decimal without leading zeros or in hexadecimal with 0x", last)
}

// ParseTable reads a table's number, or else returns its name.
func ParseTable(text string) (number int, name string, err error) {
	if n, err := strconv.ParseUint(text, 10, 8); err == nil && n <= LastTable {
		return int(n), "", nil
	}
	name, ok := parseName(text)
	if !ok {
		return 0, "", fmt.Errorf("table cannot be %s; write a number from 0 to %d, or a name", format.Quote(text), LastTable)
	}
	return 0, name, nil
}

// ParseGroupID reads the number of a group.
func ParseGroupID(text string) (uint32, error) {
	id, err := strconv.ParseUint(text, 0, 32)
	if err != nil || id > lastGroupID {
		return 0, fmt.Errorf("%s is not a group id; write a number from 0 to %d", format.Quote(text), uint32(lastGroupID))
	}
	return uint32(id), nil
}

// MissingGroup is the error for a user, such as a flow or a route, of a group that is not defined.
func MissingGroup(user string, id uint32) error {
	return fmt.Errorf("%s names group %d, which is missing; add group_id=%d to the group file", user, id, id)
}
