package main

import "slices"

type kind int

const (
	name kind = iota
	number
	unary
	binary
	choice
	// list is a concatenation; group is brackets, a replication or a call.
	list
	group
)

// node is an expression. A name's operands are its indices.
type node struct {
	kind kind
	span
	operator string
	operands []*node
	// bits holds the one or two bounds of a name's last select, unless that has a width.
	bits []*node
}

// binaryOperators is in order of binding, loosest first.
var binaryOperators = [][]string{
	{"||"}, {"&&"}, {"|"}, {"^", "~^"}, {"&"}, {"==", "!="}, {"<", "<=", ">", ">="}, {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"},
}

var unaryOperators = []string{"!", "~", "-", "&", "|", "^", "~&", "~|", "~^"}

func (c *cursor) expression() *node {
	condition := c.operation(0)
	if !c.accept("?") {
		return condition
	}
	yes := c.expression()
	c.expect(":")
	no := c.expression()
	return &node{kind: choice, span: span{condition.first, c.at}, operands: []*node{condition, yes, no}}
}

func (c *cursor) operation(level int) *node {
	if level == len(binaryOperators) {
		return c.operand()
	}
	left := c.operation(level + 1)
	for slices.Contains(binaryOperators[level], c.peek().text) {
		operator := c.next().text
		right := c.operation(level + 1)
		left = &node{kind: binary, span: span{left.first, c.at}, operator: operator, operands: []*node{left, right}}
	}
	return left
}

func (c *cursor) operand() *node {
	n := &node{span: span{first: c.at}}
	switch t := c.next(); {
	case slices.Contains(unaryOperators, t.text):
		n.kind, n.operator, n.operands = unary, t.text, []*node{c.operand()}
	case t.isNumber():
		n.kind = number
	case t.text == "(":
		n.kind, n.operands = group, c.expressions(")")
	case t.text == "{":
		c.braces(n)
	case t.isName() && c.accept("("):
		n.kind, n.operands = group, c.expressions(")")
	case t.isName():
		c.selects(n)
	default:
		c.at = n.first
		c.giveUp()
	}
	n.end = c.at
	return n
}

func (c *cursor) expressions(closer string) []*node {
	all := []*node{c.expression()}
	for c.accept(",") {
		all = append(all, c.expression())
	}
	c.expect(closer)
	return all
}

func (c *cursor) braces(n *node) {
	first := c.expression()
	switch {
	case c.peek().text == "{":
		n.kind, n.operands = group, []*node{c.operand()}
		c.expect("}")
	case c.accept(","):
		n.kind, n.operands = list, append([]*node{first}, c.expressions("}")...)
	default:
		n.kind, n.operands = group, []*node{first}
		c.expect("}")
	}
}

// selects reads what may follow a name: indices, ranges, and the parts of a hierarchical name.
func (c *cursor) selects(n *node) {
	for {
		if c.accept(".") {
			c.next()
			n.bits = nil
			continue
		}
		if !c.accept("[") {
			return
		}
		index := c.expression()
		n.operands, n.bits = append(n.operands, index), []*node{index}
		if c.accept(":") {
			n.bits = append(n.bits, c.expression())
		} else if c.accept("+:") || c.accept("-:") {
			c.expression()
			n.bits = nil
		}
		c.expect("]")
	}
}
