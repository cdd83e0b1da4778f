package formula

import "slices"

// Landmarks lists in order the times up to end at which the formulas may jump,
// turn or peak: where a part that depends on time alone changes sign or steps,
// or an exponential sets in. A solver that stops at each misses no pulse. It
// reports false if there are more than most, and then lists only some.
func Landmarks(formulas []*Node, end float64, most int) (times []float64, complete bool) {
	const grid = 4096
	// Inner parts go first. Their landmarks lie inside the pulses that outer ones make of them.
	for _, stair := range stairs(formulas) {
		e := Compile(stair).Evaluator()
		level := func(t float64) float64 { return e.At([3]float64{}, t, nil)[0] }
		probes := slices.Clone(times)
		for i := range grid + 1 {
			probes = append(probes, end*float64(i)/grid)
		}
		for _, t := range times {
			probes = append(probes, t*(1-1e-13))
		}
		slices.Sort(probes)
		var search func(from, to, before, after float64)
		search = func(from, to, before, after float64) {
			switch middle := from + (to-from)/2; {
			case before == after || before != before || after != after || len(times) > most || to < 1e-30*end:
			case middle == from || middle == to:
				times = append(times, to)
			default:
				between := level(middle)
				search(from, middle, before, between)
				search(middle, to, between, after)
			}
		}
		for i, to := range probes[1:] {
			search(probes[i], to, level(probes[i]), level(to))
		}
	}
	complete = len(times) <= most
	slices.Sort(times)
	return slices.CompactFunc(times, func(a, b float64) bool { return max(a, b)-min(a, b) <= 1e-14*b }), complete
}

// stairs gives formulas of time that are flat but for a step at each landmark.
func stairs(formulas []*Node) (all []*Node) {
	timed, mixed, seen := map[*Node]bool{}, map[*Node]bool{}, map[string]bool{}
	walk(formulas, func(n *Node) {
		timed[n], mixed[n] = n.isTime(), n.Op == OpVariable && n.Slot != T
		for _, arg := range n.Args {
			timed[n], mixed[n] = timed[n] || timed[arg], mixed[n] || mixed[arg]
		}
		if !timed[n] || mixed[n] || n.isTime() {
			return
		}
		var stair *Node
		switch a, b := n.Args[0], n.Args[len(n.Args)-1]; n.Op {
		case OpAdd, OpSub, OpSin, OpCos, OpLog:
			stair = Apply(OpLess, n, Constant(0))
		case OpLess, OpLessEqual, OpFloor, OpCeil:
			stair = n
		case OpMin, OpMax:
			stair = Apply(OpLess, a, b)
		case OpMod:
			stair = Apply(OpFloor, Div(a, b))
		case OpExp, OpTanh, OpErf:
			stair = Apply(OpLess, abs(a), Constant(1))
		default:
			return
		}
		if text := stair.Canonical(); !seen[text] {
			seen[text], all = true, append(all, stair)
		}
	})
	return all
}
