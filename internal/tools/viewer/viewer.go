// Package viewer shows a running simulation in a window.
package viewer

// Keys lists the controls.
var Keys = []string{
	"Space: pause", ". or S: one step", "R: restart", "Tab or F: next field", "V: next 3D view", "D: particles", "L: streamlines or arrows",
	"Wheel, + and -: zoom", "0: reset the view", "Right button or arrows: pan, or orbit in 3D", "Left button: paint the species on show",
	"P: screenshot", "H: these keys", "Q or Esc: quit",
}

const useRun = "use sdpd run, which needs none and leaves pictures"
