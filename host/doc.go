// Package host is the Go API of sdpd. The commands are built on it.
//
// A [Case] names what to run. [Case.Run] runs it into a folder, and [Open] reads
// such a folder. [Load] or [Case.Start] gives a [Simulation] in memory, whose
// fields and parameters can be read and changed between steps. Any number may be
// open at once, each on its own goroutine.
//
// Every error matches one of [ErrBadInput], [ErrFailed] and the error of the
// context that was given.
//
// Later releases may add fields to any struct but [Options], so give them by name.
package host
