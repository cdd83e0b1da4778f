package gpu

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Batch systems tell a job its cards through the variables of CUDA and ROCm. EGL
// ignores those and has an order of its own, so they are applied here.

type maker int

const (
	otherMaker maker = iota
	nvidia
	amd
)

// A card is what is known of an EGL device before it is opened.
type card struct {
	maker   maker
	nvEGL   bool   // NVIDIA's own driver lists it
	node    string // its file in /dev/dri, if it has one
	uuid    string // as the maker's tools print it, if known
	ordinal int    // its number in CUDA or ROCm, or noOrdinal
}

const noOrdinal = -1

// An allotment is a variable that is set.
type allotment struct {
	maker       maker
	name, value string
}

func allotments(lookup func(name string) (string, bool)) (set []allotment) {
	for _, a := range []allotment{{maker: nvidia, name: "CUDA_VISIBLE_DEVICES"}, {maker: amd, name: "ROCR_VISIBLE_DEVICES"}} {
		if value, found := lookup(a.name); found {
			set = append(set, allotment{a.maker, a.name, value})
		}
	}
	return set
}

func (a allotment) String() string { return fmt.Sprintf("%s=%q", a.name, a.value) }

// entries is empty for the usual ways to say "no card".
func (a allotment) entries() []string {
	entries := strings.Split(strings.ToLower(a.value), ",")
	for i, entry := range entries {
		entries[i] = strings.TrimSpace(entry)
	}
	if first := entries[0]; strings.HasPrefix(first, "-") || slices.Contains([]string{"", "none", "void", "nodevfiles"}, first) {
		return nil
	}
	return entries
}

// allot gives the places of the cards that the first variable to name any names,
// in its order, and the variable. Slurm sets both on every node, so one whose maker
// has no card here means nothing.
func allot(cards []card, set []allotment) (places []int, by allotment, err error) {
	for _, a := range set {
		if own := cardsOf(cards, a.maker); len(own) > 0 && len(a.entries()) > 0 {
			places, err = a.choose(cards, own)
			return places, a, err
		}
	}
	return nil, by, nil
}

// cardsOf leaves out Mesa's second entry for a card that NVIDIA's driver runs.
func cardsOf(cards []card, m maker) (places []int) {
	twice := m == nvidia && slices.ContainsFunc(cards, func(c card) bool { return c.nvEGL })
	for place, c := range cards {
		if c.maker == m && (c.nvEGL || !twice) {
			places = append(places, place)
		}
	}
	return places
}

// choose ends the list at an entry that names no card, or one card again, as CUDA and ROCm do.
func (a allotment) choose(cards []card, own []int) (chosen []int, err error) {
	entries := a.entries()
	those := func(holds func(card) bool) []int {
		return slices.DeleteFunc(slices.Clone(own), func(place int) bool { return !holds(cards[place]) })
	}
	numbered, withUUID := those(func(c card) bool { return c.ordinal != noOrdinal }), those(func(c card) bool { return c.uuid != "" })
	// CUDA has read the variable itself: it numbers only the cards named there, in that order.
	renumbered := a.maker == nvidia && len(numbered) <= len(entries)
	for i, entry := range entries {
		index, err := strconv.Atoi(entry)
		var named []int
		switch {
		case strings.HasPrefix(entry, "gpu-") && len(withUUID) > 0:
			named = those(func(c card) bool { return strings.HasPrefix(c.uuid, entry) })
		case len(numbered) > 0 && renumbered:
			named = those(func(c card) bool { return c.ordinal == i })
		case err != nil || index < 0:
		case len(numbered) > 0:
			named = those(func(c card) bool { return c.ordinal == index })
		case namesAll(entries, len(own)) && index < len(own):
			named = own[index : index+1] // which is which matters little, when all are the job's
		}
		if len(named) != 1 || slices.Contains(chosen, named[0]) {
			break
		}
		chosen = append(chosen, named[0])
	}
	if len(chosen) > 0 {
		return chosen, nil
	}
	hint := "correct it, or unset it and give --device"
	if _, err := strconv.Atoi(entries[0]); err == nil && len(numbered) == 0 {
		hint = "the driver gives none of them that number; name the card by its UUID, or unset the variable and give --device"
	}
	return nil, fmt.Errorf("%v names none of the %d cards that OpenGL has from that maker: %s", a, len(own), hint)
}

func namesAll(entries []string, count int) bool {
	for index := range count {
		if !slices.Contains(entries, strconv.Itoa(index)) {
			return false
		}
	}
	return true
}

// hides reports whether a card is out of bounds, given that it has not been allotted.
func hides(set []allotment, c card) bool {
	return slices.ContainsFunc(set, func(a allotment) bool { return a.maker == c.maker })
}
