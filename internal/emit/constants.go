package emit

import (
	"fmt"
	"regexp"
	"strings"

	"fsngen/internal/compile/memory"
)

// constant stands for a localparam in the text of a module. declareConstants later leaves its name there.
func constant(name string, value int) string {
	return fmt.Sprintf("«%s=%d»", strings.ToUpper(name), value)
}

var constantUse = regexp.MustCompile(`«(\w+)=(\d+)»`)

// field cuts a field from a word by name. The word's own name, less its role, begins the constants' names.
func field(word string, f memory.Field) string {
	scope := word
	for _, role := range []string{"_word", "_read_key", "_in", "_out"} {
		scope = strings.TrimSuffix(scope, role)
	}
	return fieldAs(scope, word, f)
}

func fieldAs(scope, word string, f memory.Field) string {
	name := scope + "_" + f.Name
	if f.Width == 1 {
		return fmt.Sprintf("%s[%s]", word, constant(name+"_bit", f.LSB))
	}
	return fmt.Sprintf("%s[%s +: %s]", word, constant(name+"_lsb", f.LSB), constant(name+"_w", f.Width))
}

// declareConstants declares the constants that a module uses, just after its ports.
func declareConstants(source string) (string, error) {
	var fields, latencies strings.Builder
	values := map[string]string{}
	for _, use := range constantUse.FindAllStringSubmatch(source, -1) {
		name, value := use[1], use[2]
		if earlier, seen := values[name]; seen && earlier != value {
			return "", fmt.Errorf("the Verilog constant %s is both %s and %s", name, earlier, value)
		} else if seen {
			continue
		}
		values[name] = value
		switch name[strings.LastIndexByte(name, '_')+1:] {
		case "LSB", "BIT":
			fmt.Fprintf(&fields, ";\n    localparam %s = %s", name, value)
		case "W":
			fmt.Fprintf(&fields, ", %s = %s", name, value)
		default:
			fmt.Fprintf(&latencies, ";\n    localparam %s = %s", name, value)
		}
	}
	const portsEnd = "\n);\n"
	declarations := portsEnd
	for _, section := range [][2]string{{"Where fields lie in their words", fields.String()}, {"Latencies", latencies.String()}} {
		if section[1] != "" {
			declarations += "\n    // " + section[0] + section[1][1:] + ";\n"
		}
	}
	return strings.Replace(constantUse.ReplaceAllString(source, "$1"), portsEnd, declarations, 1), nil
}
