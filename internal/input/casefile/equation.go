package casefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

const maxCount = 1000

var (
	arrowPattern = regexp.MustCompile(`<-+>|<=+>|⇌|⇄|↔|-+>|=+>|→|⟶`)
	termPattern  = regexp.MustCompile(`(?s)^(\d+\.?\d*|\.\d+)?\s*[*×·]?\s*(.*)$`)
)

// parseEquation reads an equation such as "2 A + B <-> C".
func parseEquation(text string, species []string) (Reaction, error) {
	if len(text) > formula.MaxLength {
		return Reaction{}, fmt.Errorf("the equation is longer than the limit of %d bytes", formula.MaxLength)
	}
	text = strings.Map(input.Plain, norm.NFC.String(text))
	arrows, sides := arrowPattern.FindAllString(text, -1), arrowPattern.Split(text, -1)
	if len(arrows) != 1 || len(sides) != 2 {
		return Reaction{}, fmt.Errorf("%s must have one arrow, -> or <->", input.Quote(text))
	}
	reactants, errLeft := parseSide(sides[0], species)
	products, errRight := parseSide(sides[1], species)
	if err := errors.Join(errLeft, errRight); err != nil {
		return Reaction{}, err
	}
	if len(reactants)+len(products) == 0 {
		return Reaction{}, errors.New("the equation names no species")
	}
	return Reaction{Reactants: reactants, Products: products, Reversible: strings.ContainsAny(arrows[0], "<⇌⇄↔")}, nil
}

func parseSide(side string, species []string) ([]Term, error) {
	if side = strings.TrimSpace(side); side == "" || side == "0" || side == "∅" {
		return nil, nil
	}
	var terms []Term
	for piece := range strings.SplitSeq(side, "+") {
		term, err := parseTerm(strings.TrimSpace(piece), species)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(terms, func(t Term) bool { return t.Species == term.Species }); i >= 0 {
			terms[i].Count += term.Count
		} else {
			terms = append(terms, term)
		}
	}
	return terms, nil
}

func parseTerm(text string, species []string) (Term, error) {
	parts := termPattern.FindStringSubmatch(text)
	term := Term{Species: slices.Index(species, parts[2]), Count: 1}
	if parts[1] != "" {
		term.Count, _ = strconv.ParseFloat(parts[1], 64) // too many digits give infinity, refused below
	}
	switch name := parts[2]; {
	case text == "":
		return term, errors.New("a + has no species on one side")
	case parts[1] != "" && strings.HasPrefix(name, ","):
		return term, fmt.Errorf("%s has a decimal comma; write numbers as 1.5", input.Quote(text))
	case term.Species < 0 && !formula.IsName(name):
		return term, fmt.Errorf("%s is not a term such as \"2 A\"; terms are joined by +", input.Quote(text))
	case term.Species < 0:
		return term, fmt.Errorf("unknown species %s, with no [species.*] table%s", input.Quote(name), input.Suggest(name, species))
	case term.Count <= 0 || term.Count > maxCount:
		return term, fmt.Errorf("the number in %s must be above 0 and at most %d", input.Quote(text), maxCount)
	}
	return term, nil
}
