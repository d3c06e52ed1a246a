package main

import (
	"regexp"
	"strings"
)

// place is where a token starts, counted from 1 as Verilator does.
type place struct{ line, column int }

type token struct {
	text   string
	offset int
	place
}

func (t token) isName() bool   { return namePattern.MatchString(t.text) }
func (t token) isNumber() bool { return t.text != "" && t.text[0] >= '0' && t.text[0] <= '9' }

var (
	namePattern = regexp.MustCompile(`^[A-Za-z_$]`)
	// The first group is what is not hardware: comments, attributes, directives, and code for proofs or simulation.
	tokenPattern = regexp.MustCompile(`(?s)(//[^\n]*|/\*.*?\*/|\(\* .*?\*\)|` + "`ifn?def.*?`endif|`[^\\n]*" + `)` +
		`|"[^"]*"|\d+'[bdho][0-9a-fA-FxXzZ_]+|[\w$]+|<<|>>|[<>=!]=|&&|\|\||~[&|^]|[+-]:|\S`)
)

func tokenize(source string) (tokens []token) {
	line, counted := 1, 0
	for _, at := range tokenPattern.FindAllStringSubmatchIndex(source, -1) {
		if at[2] >= 0 {
			continue
		}
		line, counted = line+strings.Count(source[counted:at[0]], "\n"), at[0]
		tokens = append(tokens, token{source[at[0]:at[1]], at[0], place{line, at[0] - strings.LastIndexByte(source[:at[0]], '\n')}})
	}
	return tokens
}

// span is the tokens from first up to end.
type span struct{ first, end int }

// cursor walks a file's tokens, and keeps the first error. After one it is at the end.
type cursor struct {
	tokens []token
	at     int
	// stuck is where the file was not understood.
	stuck *token
}

func (c *cursor) done() bool { return c.at >= len(c.tokens) }

func (c *cursor) peek() token {
	if c.done() {
		return token{}
	}
	return c.tokens[c.at]
}

func (c *cursor) next() token {
	t := c.peek()
	c.at = min(c.at+1, len(c.tokens))
	return t
}

func (c *cursor) accept(text string) bool {
	found := c.peek().text == text
	if found {
		c.at++
	}
	return found
}

func (c *cursor) expect(text string) {
	if !c.accept(text) {
		c.giveUp()
	}
}

func (c *cursor) giveUp() {
	if c.stuck == nil {
		c.stuck = &c.tokens[min(c.at, len(c.tokens)-1)]
	}
	c.at = len(c.tokens)
}

func (c *cursor) skipPast(text string) {
	for !c.done() && c.next().text != text {
	}
}

// skipBrackets passes the bracket that is next, and all up to its partner.
func (c *cursor) skipBrackets() {
	for depth := 0; !c.done(); {
		switch c.next().text {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

// text is a span on one line, without its comments.
func (c *cursor) text(s span) string {
	var text strings.Builder
	for i, t := range c.tokens[s.first:s.end] {
		if before := c.tokens[max(s.first+i-1, 0)]; i > 0 && before.offset+len(before.text) < t.offset {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}
