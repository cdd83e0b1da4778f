package gpu

import (
	"fmt"
	"io/fs"
	"path"
	"strconv"
	"strings"
)

// askKernel adds what Linux knows of the cards: their makers, and ROCm's names for AMD's.
func askKernel(root fs.FS, cards []card) {
	rocm := rocmCards(root)
	for i := range cards {
		c := &cards[i]
		if c.nvEGL || c.node == "" {
			continue
		}
		device := path.Join("sys/class/drm", path.Base(c.node), "device")
		vendor, _ := fs.ReadFile(root, device+"/vendor") // a card that is not on PCI has none
		c.maker = map[string]maker{"0x10de": nvidia, "0x1002": amd}[strings.TrimSpace(string(vendor))]
		for _, known := range rocm {
			if _, err := fs.Stat(root, device+"/drm/"+known.node); err == nil {
				*c = known
			}
		}
	}
}

// rocmCards lists them as ROCm does: the nodes of the kernel's topology that are
// GPUs, less those that a cgroup or a container keeps from this process.
func rocmCards(root fs.FS) (cards []card) {
	const topology = "sys/class/kfd/kfd/topology/nodes"
	nodes, _ := fs.ReadDir(root, topology) // absent without AMD's driver
	for node := range nodes {
		text, _ := fs.ReadFile(root, fmt.Sprintf("%s/%d/properties", topology, node))
		properties := map[string]uint64{}
		for line := range strings.Lines(string(text)) {
			name, value, _ := strings.Cut(strings.TrimSpace(line), " ")
			properties[name], _ = strconv.ParseUint(value, 10, 64)
		}
		c := card{maker: amd, node: fmt.Sprint("renderD", properties["drm_render_minor"]), ordinal: len(cards)}
		if id := properties["unique_id"]; id != 0 {
			c.uuid = fmt.Sprintf("gpu-%016x", id)
		}
		if properties["simd_count"] > 0 && opens(root, "dev/dri/"+c.node) {
			cards = append(cards, c)
		}
	}
	return cards
}

func opens(root fs.FS, name string) bool {
	file, err := root.Open(name)
	return err == nil && file.Close() == nil
}
