package ofctl

import (
	"errors"
	"fmt"
	"strings"

	"fsngen/internal/format"
)

// ActionTerm is one action or instruction as written.
type ActionTerm struct {
	Text     string
	Name     string // in lower case, unless quoted
	Argument string
}

// SplitActions cuts a list of actions into its terms, of which drop has none.
func SplitActions(text string) ([]ActionTerm, error) {
	if !IsBalanced(text) {
		return nil, errors.New("a quote or a parenthesis in the actions has no partner; add it")
	}
	terms := ActionTerms(text)
	for _, term := range terms {
		if term.Name == "drop" && len(terms) > 1 {
			return nil, errors.New("drop cannot stand with other actions; take it out, or them")
		}
	}
	if len(terms) == 1 && terms[0].Name == "drop" {
		return nil, terms[0].CheckBare()
	}
	return terms, nil
}

// ActionTerms cuts a list into its terms, without judging them.
func ActionTerms(text string) []ActionTerm {
	var terms []ActionTerm
	for {
		if text = strings.TrimLeft(text, ", \t)"); text == "" {
			return terms
		}
		var term ActionTerm
		term, text = cutAction(text)
		terms = append(terms, term)
	}
}

func cutAction(text string) (term ActionTerm, rest string) {
	name, rest := CutName(text)
	argument, rest := CutArgument(rest)
	return ActionTerm{strings.TrimLeft(text[:len(text)-len(rest)], ", \t)"), name, strings.TrimSpace(argument)}, rest
}

// LooksLikePort says whether the term may be a port's bare name. It must have a digit, as eth0 does and no
// bare action does, so that a misspelt or unsupported action never becomes a port.
func (t ActionTerm) LooksLikePort() bool {
	return t.Argument == "" && len(t.Text) == len(t.Name) && strings.ContainsAny(t.Name, `0123456789"`)
}

// CheckBare refuses an argument.
func (t ActionTerm) CheckBare() error {
	if t.Argument != "" {
		return fmt.Errorf("%s takes no argument; write %s alone", format.Quote(t.Text), t.Name)
	}
	return nil
}

// BadArgument refuses the argument, and says what was expected.
func (t ActionTerm) BadArgument(expected string) error {
	return fmt.Errorf("%s has a bad argument; write %s", format.Quote(t.Text), expected)
}
