package table

import (
	"errors"
	"fmt"
	"strings"
)

// actionTerm is one action or instruction as written.
type actionTerm struct {
	text     string
	name     string // in lower case, unless quoted
	argument string
}

// splitActions cuts a list of actions into its terms, of which drop has none.
func splitActions(text string) ([]actionTerm, error) {
	if !isBalanced(text) {
		return nil, errors.New("a quote or a parenthesis in the actions has no partner; add it")
	}
	terms := actionTerms(text)
	for _, term := range terms {
		if term.name == "drop" && len(terms) > 1 {
			return nil, errors.New("drop cannot stand with other actions; take it out, or them")
		}
	}
	if len(terms) == 1 && terms[0].name == "drop" {
		return nil, terms[0].checkBare()
	}
	return terms, nil
}

func actionTerms(text string) []actionTerm {
	var terms []actionTerm
	for {
		if text = strings.TrimLeft(text, ", \t)"); text == "" {
			return terms
		}
		var term actionTerm
		term, text = cutAction(text)
		terms = append(terms, term)
	}
}

func cutAction(text string) (term actionTerm, rest string) {
	name, rest := cutName(text)
	argument, rest := cutArgument(rest)
	return actionTerm{strings.TrimLeft(text[:len(text)-len(rest)], ", \t)"), name, strings.TrimSpace(argument)}, rest
}

// assignment takes apart set_field or load. The field comes back as a bare name, with its bits unless they are all of it.
func (t actionTerm) assignment() (value, field string, ok bool) {
	if t.name != "set_field" && t.name != "load" {
		return "", "", false
	}
	value, field, ok = strings.Cut(t.argument, "->")
	field = bareName(strings.ToLower(field))
	if whole, bits, sliced := strings.Cut(field, "["); sliced {
		if known, is := spellings[whole]; is && bits == fmt.Sprintf("0..%d]", known.bits()-1) {
			field = whole
		}
	}
	return value, field, ok
}

// looksLikePort says whether the term may be a port's bare name. It must have a digit, as eth0 does and no
// bare action does, so that a misspelt or unsupported action never becomes a port.
func (t actionTerm) looksLikePort() bool {
	return t.argument == "" && len(t.text) == len(t.name) && strings.ContainsAny(t.name, `0123456789"`)
}

func (t actionTerm) checkBare() error {
	if t.argument != "" {
		return fmt.Errorf("%s takes no argument; write %s alone", quote(t.text), t.name)
	}
	return nil
}

func (t actionTerm) badArgument(expected string) error {
	return fmt.Errorf("%s has a bad argument; write %s", quote(t.text), expected)
}
