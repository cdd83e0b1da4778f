package gpu

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func nvidias(ordinals ...int) (cards []card) {
	for i, ordinal := range ordinals {
		cards = append(cards, card{maker: nvidia, nvEGL: true, ordinal: ordinal, uuid: fmt.Sprintf("gpu-a%d0f-77", i)})
	}
	return cards
}

func TestTheVariablesAllotCards(t *testing.T) {
	const cuda, rocr, none = "CUDA_VISIBLE_DEVICES=", "ROCR_VISIBLE_DEVICES=", noOrdinal
	intel, mesaOnNvidia := card{node: "renderD128", ordinal: none}, card{maker: nvidia, node: "renderD129", ordinal: none}
	amds := []card{{maker: amd, ordinal: 2, uuid: "gpu-00c2"}, {maker: amd, ordinal: 0, uuid: "gpu-00c0"}, {maker: amd, ordinal: none}, {maker: amd, ordinal: 1}}
	oldDriver := []card{{maker: nvidia, nvEGL: true, ordinal: none}, {maker: nvidia, nvEGL: true, ordinal: 0}}
	for name, c := range map[string]struct {
		variables string
		cards     []card
		want      []int
		refusal   string
	}{
		"unset":                        {"", nvidias(0, 1), nil, ""},
		"CUDA has renumbered":          {cuda + "2", nvidias(none, 0, none, none), []int{1}, ""},
		"in the variable's order":      {cuda + "3,0", nvidias(1, none, 0, none), []int{2, 0}, ""},
		"CUDA has not renumbered":      {cuda + "3,0", nvidias(1, 3, 0, 2), []int{1, 2}, ""},
		"up to an invalid entry":       {cuda + "1,-1,0", nvidias(none, 0), []int{1}, ""},
		"UUIDs, cut short":             {cuda + "GPU-A2,GPU-a00f-77", nvidias(none, none, none), []int{2, 0}, ""},
		"UUIDs from an old driver":     {cuda + "GPU-a1", oldDriver, []int{1}, ""},
		"an ambiguous UUID":            {cuda + "GPU-a", nvidias(none, none), nil, "names none of the 2"},
		"an unknown UUID":              {cuda + "GPU-b", nvidias(none), nil, "correct it"},
		"MIG":                          {cuda + "MIG-a0", nvidias(none), nil, "names none"},
		"no CUDA, one card of two":     {cuda + "0", nvidias(none, none), nil, "by its UUID"},
		"no CUDA, all cards":           {cuda + "0,1", nvidias(none, none), []int{0, 1}, ""},
		"past the last card":           {cuda + "1", nvidias(none), nil, "names none"},
		"numbers that are all 0":       {cuda + "0", nvidias(0, 0), nil, "names none"},
		"a laptop":                     {cuda + "0", append(nvidias(none), mesaOnNvidia, intel), []int{0}, ""},
		"Mesa's driver for NVIDIA":     {cuda + "0", []card{intel, mesaOnNvidia}, []int{1}, ""},
		"empty":                        {cuda, nvidias(none), nil, ""},
		"negative":                     {cuda + "-1", nvidias(none), nil, ""},
		"Slurm with no GPU":            {cuda + "NoDevFiles", nvidias(none), nil, ""},
		"another maker's":              {cuda + "1", amds, nil, ""},
		"ROCm":                         {rocr + "1,2", amds, []int{3, 0}, ""},
		"ROCm, up to a repeat":         {rocr + "0,0,1", amds, []int{1}, ""},
		"ROCm, a UUID and a number":    {rocr + "GPU-00C2,0", amds, []int{0, 1}, ""},
		"ROCm, past the last card":     {rocr + "3", amds, nil, "names none"},
		"ROCm, no number":              {rocr + "first", amds, nil, "names none"},
		"Slurm sets both, on AMD":      {cuda + "1 " + rocr + "1", amds, []int{3}, ""},
		"Slurm sets both, with an APU": {cuda + "1 " + rocr + "1", append(nvidias(none, 0), card{maker: amd}), []int{1}, ""},
		"one empty, and the other set": {cuda + " " + rocr + "0", append(nvidias(none), amds...), []int{2}, ""},
	} {
		set := allotments(func(name string) (string, bool) {
			for variable := range strings.FieldsSeq(c.variables) {
				if value, found := strings.CutPrefix(variable, name+"="); found {
					return value, true
				}
			}
			return "", false
		})
		got, _, err := allot(c.cards, set)
		if !slices.Equal(got, c.want) || (err != nil) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%s: got %v, %v; want %v, %q", name, got, err, c.want, c.refusal)
		}
	}
}

func TestCardsHaveROCmsNumbers(t *testing.T) {
	root := fstest.MapFS{}
	put := func(name, text string) { root[name] = &fstest.MapFile{Data: []byte(text)} }
	for node := range 9 {
		put(fmt.Sprintf("sys/class/kfd/kfd/topology/nodes/%d/properties", node), "cpu_cores_count 16\nsimd_count 0\ndrm_render_minor 0\n")
	}
	// The card of node 9 is another job's, and node 10 comes before node 2 in a folder's order.
	for node, minor := range map[int]int{2: 130, 9: 129, 10: 128} {
		put(fmt.Sprintf("sys/class/kfd/kfd/topology/nodes/%d/properties", node), fmt.Sprintf("simd_count 240\ndrm_render_minor %d\nunique_id %d\n", minor, minor))
		for _, name := range []string{fmt.Sprint("renderD", minor), fmt.Sprint("card", minor-128)} {
			put("sys/class/drm/"+name+"/device/vendor", "0x1002\n")
			put(fmt.Sprintf("sys/class/drm/%s/device/drm/renderD%d/dev", name, minor), "")
		}
		if node != 9 {
			put(fmt.Sprint("dev/dri/renderD", minor), "")
		}
	}
	put("sys/class/drm/renderD131/device/vendor", "0x8086\n")
	var cards []card
	for _, node := range []string{"/dev/dri/renderD128", "/dev/dri/renderD129", "/dev/dri/card2", "/dev/dri/renderD131", ""} {
		cards = append(cards, card{node: node, ordinal: noOrdinal})
	}
	askKernel(root, cards)
	if want := []card{
		{maker: amd, node: "renderD128", uuid: "gpu-0000000000000080", ordinal: 1},
		{maker: amd, node: "/dev/dri/renderD129", ordinal: noOrdinal},
		{maker: amd, node: "renderD130", uuid: "gpu-0000000000000082", ordinal: 0},
		{node: "/dev/dri/renderD131", ordinal: noOrdinal}, {ordinal: noOrdinal},
	}; !slices.Equal(cards, want) {
		t.Errorf("got %+v", cards)
	}
}
