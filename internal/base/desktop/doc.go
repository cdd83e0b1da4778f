// Package desktop owns the one thread that makes windows and takes their events.
//
// GLFW is not safe for threads. Windows ties a window to the thread that made it,
// destroys it when that ends, and marks it as hung if that takes no events. Only
// macOS insists on the main thread, and it has no GL 4.3.
package desktop
