//go:build cgo && linux && egl

package gpu

// go-gl names libEGL's eglGetProcAddress for a loader that is never called here. With
// this in its place the linker drops the library, so the program starts without it.

/*
#cgo LDFLAGS: -Wl,--as-needed
__attribute__((visibility("hidden"))) void *eglGetProcAddress(const char *name) { return 0; }
*/
import "C"
