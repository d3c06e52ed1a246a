package table

import (
	"math"
	"strconv"

	"fsngen/internal/format/ofctl"
)

// ControllerLengths returns the max_len of each output to the controller in a flow's or bucket's actions, in order.
// The switch sends whole frames whatever they say, but a controller expects to read them back.
func ControllerLengths(actions string) (lengths []uint16) {
	for name, argument := range ofctl.EachAction(actions) {
		if name != "controller" && (name != "output" || ofctl.PortNumber(argument, nil) != PortController) {
			continue
		}
		for setting, value := range ofctl.EachAction(argument) {
			if setting == "max_len" {
				argument = value
			}
		}
		length, err := strconv.ParseUint(argument, 0, 16)
		if err != nil {
			length = math.MaxUint16
		}
		lengths = append(lengths, uint16(length))
	}
	return lengths
}

// BareVIDs says of each SetVLANVID in a flow's or bucket's actions, in order, whether it sets vlan_vid without the tag bit.
// That too changes nothing but how the action reads back.
func BareVIDs(actions string) (bare []bool) {
	for term := range ofctl.EachTerm(actions) {
		if parsed, _ := actionsOf(term, nil); len(parsed) > 0 && parsed[0].Kind == SetVLANVID {
			value, field, _ := assignmentOf(term)
			number, _ := strconv.ParseUint(value, 0, 16)
			bare = append(bare, field == "vlan_vid" && number&VLANPresent == 0)
		}
	}
	return bare
}
