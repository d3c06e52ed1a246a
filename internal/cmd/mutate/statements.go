package main

import (
	"fmt"
	"strings"
)

// module is one file of Verilog, and every fault that could be planted in it.
type module struct {
	cursor
	name, source string
	elaborated   elaborated
	// counters are loop variables, which unroll into constants.
	counters map[string]bool
	// body is the token after the list of ports.
	body   int
	faults []*fault
}

// parseModule understands as much Verilog as fsngen writes.
func parseModule(name, source string, used elaborated) (*module, error) {
	m := &module{cursor: cursor{tokens: tokenize(source)}, name: name, source: source, elaborated: used, counters: map[string]bool{}}
	for !m.done() {
		m.item()
	}
	if m.stuck != nil {
		return nil, fmt.Errorf("%s:%d: the mutator cannot read %q here", name, m.stuck.line, m.stuck.text)
	}
	return m, nil
}

func (m *module) item() {
	switch m.next().text {
	case "module":
		m.skipPast(";")
		m.body = m.at
	case "reg", "localparam":
		m.skipPast(";")
	case "integer", "genvar":
		for !m.done() && !m.accept(";") {
			m.counters[m.next().text] = true
		}
	case "wire", "assign":
		m.wires()
	case "always":
		m.expect("@")
		if !m.accept("*") {
			m.skipBrackets()
		}
		m.statement()
	case "initial":
		before := len(m.faults)
		m.statement()
		m.faults = m.faults[:before]
	case "function":
		m.function()
	case "task":
		m.skipPast(";")
		m.statement()
		m.expect("endtask")
	case "if", "for":
		m.skipBrackets()
	case ":":
		m.next()
	case "generate", "endgenerate", "begin", "end", "else", "endmodule":
	default:
		m.instance()
	}
}

func (m *module) wires() {
	if m.peek().text == "[" {
		m.skipBrackets()
	}
	for more := true; more; more = m.accept(",") {
		target := m.operand()
		if !m.accept("=") {
			continue
		}
		// Wires named unused only quieten the linter.
		if value := m.expression(); !strings.HasPrefix(m.text(target.span), "unused") {
			m.value(value, m.live(target))
		}
	}
	m.expect(";")
}

// function leaves alone one that gives an integer, since those work out parameters.
func (m *module) function() {
	if m.accept("integer") {
		m.skipPast("endfunction")
		return
	}
	m.skipPast(";")
	for m.peek().text == "input" || m.peek().text == "reg" || m.peek().text == "integer" {
		if m.peek().text == "integer" {
			m.item()
		} else {
			m.skipPast(";")
		}
	}
	m.statement()
	m.expect("endfunction")
}

func (m *module) instance() {
	if m.accept("#") {
		m.skipBrackets()
	}
	m.next()
	m.expect("(")
	for m.accept(".") {
		port := m.next()
		m.expect("(")
		if m.peek().text != ")" {
			if value := m.expression(); m.elaborated.inputs[port.place] && port.text != "clk" {
				m.value(value, true)
			}
		}
		m.expect(")")
		m.accept(",")
	}
	m.expect(")")
	m.expect(";")
}

func (m *module) statement() {
	switch {
	case m.accept(";"):
	case m.accept("begin"):
		if m.accept(":") {
			m.next()
		}
		for !m.done() && !m.accept("end") {
			m.statement()
		}
	case m.accept("if"):
		m.expect("(")
		m.condition(m.expression())
		m.expect(")")
		if m.statement(); m.accept("else") {
			m.statement()
		}
	case m.accept("for"):
		m.skipBrackets()
		m.statement()
	case m.accept("case"):
		m.skipBrackets()
		for !m.done() && !m.accept("endcase") {
			m.expressions(":")
			m.statement()
		}
	case strings.HasPrefix(m.peek().text, "$"):
		m.skipPast(";")
	default:
		m.assignment()
	}
}

func (m *module) assignment() {
	target := m.operand()
	if m.accept(";") { // it was a task, and its faults are in its body
		return
	}
	clocked := m.accept("<=")
	if !clocked {
		m.expect("=")
	}
	value := m.expression()
	m.expect(";")
	m.value(value, m.live(target))
	if clocked && m.live(target) {
		m.dropAssignment(target, span{target.first, m.at})
	}
}
