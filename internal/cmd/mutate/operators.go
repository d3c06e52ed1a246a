package main

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	mistakenBinary = map[string]string{
		"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "+": "-", "-": "+",
		"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "<<": ">>", ">>": "<<",
	}
	mistakenUnary = map[string]string{"!": "", "~": "", "&": "|", "|": "&", "^": "|", "~|": "~&", "~&": "~|"}
	// Either side of these can be left out.
	joiners = []string{"&&", "||", "&", "|", "^", "+"}
)

// live says whether an expression has a signal that elaboration kept.
func (m *module) live(n *node) bool {
	return slices.ContainsFunc(m.tokens[n.first:n.end], func(t token) bool { return m.elaborated.signals[t.place] && !m.counters[t.text] })
}

func (m *module) add(at span, change, verilog string) *fault {
	f := &fault{module: m, span: at, change: "`" + m.text(at) + "` " + change, verilog: verilog}
	m.faults = append(m.faults, f)
	return f
}

func (m *module) replace(n *node, with string) {
	m.add(n.span, "to `"+with+"`", with)
}

// value finds the faults of something that is assigned, or given to a port.
func (m *module) value(n *node, used bool) {
	if n.kind != list {
		m.stick(n)
	}
	m.inside(n, used)
}

// stick keeps the value's width, which a concatenation depends on.
func (m *module) stick(n *node) {
	if m.live(n) {
		m.add(n.span, "stuck at 0", fmt.Sprintf("(%s) ^ (%[1]s)", m.text(n.span)))
	}
}

func (m *module) condition(n *node) {
	if m.live(n) {
		m.add(n.span, "inverted", "!("+m.text(n.span)+")")
		m.add(n.span, "always true", "1'b1")
		m.add(n.span, "never true", "1'b0")
		m.inside(n, true)
	}
}

// inside finds the faults within an expression. used says that what holds it is in the design.
func (m *module) inside(n *node, used bool) {
	live := m.live(n)
	switch {
	case n.kind == number && used:
		m.replace(n, neighbour(m.text(n.span)))
	case n.kind == list && (live || used):
		for _, part := range n.operands {
			m.value(part, true)
		}
	case !live:
	case n.kind == name:
		m.shiftBits(n)
		for _, index := range n.operands {
			m.inside(index, false)
		}
	case n.kind == choice:
		m.condition(n.operands[0])
		m.inside(n.operands[1], m.live(n.operands[0]))
		m.inside(n.operands[2], m.live(n.operands[0]))
	default:
		m.mistakeOperator(n)
		for _, operand := range n.operands {
			m.inside(operand, true)
		}
	}
}

func (m *module) mistakeOperator(n *node) {
	if other, ok := mistakenUnary[n.operator]; ok && n.kind == unary {
		m.replace(n, other+m.text(n.operands[0].span))
	}
	other, ok := mistakenBinary[n.operator]
	if !ok || n.kind != binary {
		return
	}
	left, right := n.operands[0], n.operands[1]
	m.replace(n, m.bracketed(left)+" "+other+" "+m.bracketed(right))
	for i, dropped := range n.operands {
		if m.live(dropped) && slices.Contains(joiners, n.operator) {
			m.replace(n, m.text(n.operands[1-i].span))
		}
	}
}

func (m *module) bracketed(n *node) string {
	if n.kind == binary {
		return "(" + m.text(n.span) + ")"
	}
	return m.text(n.span)
}

var fieldPosition = regexp.MustCompile(`^\w+_(LSB|BIT)$`)

// shiftBits moves a select down by one, if it is of a named field or has plain numbers.
func (m *module) shiftBits(n *node) {
	if len(n.operands) == 1 && len(n.bits) < 2 {
		index := n.operands[0]
		if at := m.text(index.span); fieldPosition.MatchString(at) && !regexp.MustCompile(`\b`+at+` = 0\b`).MatchString(m.source) {
			m.replace(n, m.text(span{n.first, index.end})+" - 1"+m.text(span{index.end, n.end}))
		}
	}
	var bounds []string
	for _, bound := range n.bits {
		bit, err := strconv.Atoi(m.text(bound.span))
		if err != nil || bit == 0 {
			return
		}
		bounds = append(bounds, strconv.Itoa(bit-1))
	}
	if len(bounds) > 0 {
		m.replace(n, m.text(span{n.first, n.bits[0].first})+strings.Join(bounds, ":")+"]")
	}
}

// neighbour is a number with its lowest bit changed, which always fits the same width.
func neighbour(literal string) string {
	prefix, digits, base := "", literal, 10
	if quote := strings.IndexByte(literal, '\''); quote >= 0 {
		prefix, digits = literal[:quote+2], literal[quote+2:]
		base = map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[literal[quote+1]]
	}
	value := new(big.Int)
	if _, ok := value.SetString(strings.ReplaceAll(digits, "_", ""), base); !ok {
		value.SetInt64(0) // an X
	}
	changed := value.SetBit(value, 0, 1-value.Bit(0)).Text(base)
	if base != 10 {
		changed = strings.Repeat("0", max(0, len(digits)-len(changed))) + changed
	}
	return prefix + changed
}

// dropAssignment loses a clocked assignment or, if that sets several registers, one of them.
func (m *module) dropAssignment(target *node, statement span) {
	if target.kind != list {
		m.add(statement, "dropped", "").isStatement = true
		return
	}
	for _, register := range target.operands {
		lost := m.text(register.span)
		verilog := fmt.Sprintf("reg [$bits(%s)-1:0] lost; %s lost %s", lost,
			m.text(span{statement.first, register.first}), m.text(span{register.end, statement.end}))
		f := m.add(statement, "", verilog)
		f.change, f.isStatement = "`"+lost+"` not assigned", true
	}
}
