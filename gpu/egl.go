//go:build cgo && linux

package gpu

/*
#cgo LDFLAGS: -ldl
#define EGL_NO_X11
#include <dlfcn.h>
#include <stdlib.h>
#include <EGL/egl.h>
#include <EGL/eglext.h>

// libEGL is opened at run time, so that its absence is a message and not a
// program that cannot start.
static PFNEGLGETPROCADDRESSPROC getProcAddress;
#define EGL(type, name) ((type)getProcAddress(#name))

static int loadEGL(void) {
	void *library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_GLOBAL);
	if (library) getProcAddress = (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");
	return getProcAddress && getProcAddress("eglGetPlatformDisplayEXT");
}

static void *address(const char *name) { return (void *)getProcAddress(name); }

static int listDevices(int most, void **devices) {
	EGLint count = 0;
	PFNEGLQUERYDEVICESEXTPROC query = EGL(PFNEGLQUERYDEVICESEXTPROC, eglQueryDevicesEXT);
	return query && query(most, devices, &count) ? count : 0;
}

static const char *deviceString(void *device, EGLint name) {
	PFNEGLQUERYDEVICESTRINGEXTPROC query = EGL(PFNEGLQUERYDEVICESTRINGEXTPROC, eglQueryDeviceStringEXT);
	return query ? query(device, name) : NULL;
}

static int cudaOrdinal(void *device) {
	EGLAttrib ordinal = -1;
	return EGL(PFNEGLQUERYDEVICEATTRIBEXTPROC, eglQueryDeviceAttribEXT)(device, EGL_CUDA_DEVICE_NV, &ordinal) ? (int)ordinal : -1;
}

// The headers of older systems lack EGL_EXT_device_persistent_id and EGL_EXT_device_drm_render_node.
enum { DEVICE_UUID = 0x335C, RENDER_NODE_FILE = 0x3377 };
typedef EGLBoolean (*QueryBinary)(void *device, EGLint name, EGLint most, void *value, EGLint *size);

static int deviceUUID(void *device, unsigned char *uuid) {
	EGLint size = 0;
	QueryBinary query = EGL(QueryBinary, eglQueryDeviceBinaryEXT);
	return query && query(device, DEVICE_UUID, 16, uuid, &size) && size == 16;
}

static void *deviceDisplay(void *device) {
	return EGL(PFNEGLGETPLATFORMDISPLAYEXTPROC, eglGetPlatformDisplayEXT)(EGL_PLATFORM_DEVICE_EXT, device, NULL);
}

static void *surfacelessDisplay(void) {
	return EGL(PFNEGLGETPLATFORMDISPLAYEXTPROC, eglGetPlatformDisplayEXT)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
}

static void *currentContext(void *display, int debug) {
	EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
	EGLConfig config = NULL;
	EGLint configs = 0;
	if (!EGL(PFNEGLINITIALIZEPROC, eglInitialize)(display, NULL, NULL)) return NULL;
	if (!EGL(PFNEGLBINDAPIPROC, eglBindAPI)(EGL_OPENGL_API)) return NULL;
	EGL(PFNEGLCHOOSECONFIGPROC, eglChooseConfig)(display, wanted, &config, 1, &configs);
	EGLContext context = NULL;
	// A driver refuses what it lacks. Word of a reset matters more than robust access.
	for (int attempt = 0; attempt < 4 && !context; attempt++) {
		int robust = attempt % 2 == 0, toldOfResets = attempt < 2;
		EGLint attributes[] = {
			EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3,
			EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
			EGL_CONTEXT_FLAGS_KHR, (debug ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0) | (robust ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR : 0),
			toldOfResets ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY : EGL_NONE, EGL_LOSE_CONTEXT_ON_RESET, EGL_NONE};
		context = EGL(PFNEGLCREATECONTEXTPROC, eglCreateContext)(display, config, EGL_NO_CONTEXT, attributes);
	}
	if (context && !EGL(PFNEGLMAKECURRENTPROC, eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) {
		EGL(PFNEGLDESTROYCONTEXTPROC, eglDestroyContext)(display, context);
		return NULL;
	}
	return context;
}

static void releaseContext(void *display, void *context) {
	EGL(PFNEGLMAKECURRENTPROC, eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
	EGL(PFNEGLDESTROYCONTEXTPROC, eglDestroyContext)(display, context);
	EGL(PFNEGLRELEASETHREADPROC, eglReleaseThread)();
}
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

var loadEGL = sync.OnceValue(func() error {
	if C.loadEGL() == 0 {
		return errors.New("libEGL.so.1 is missing or too old")
	}
	return nil
})

// eglDevices identifies the cards only if asked, since that may load CUDA.
func eglDevices(identify bool) (surfaces []surface, cards []card, err error) {
	if err := loadEGL(); err != nil {
		return nil, nil, err
	}
	devices := make([]unsafe.Pointer, C.listDevices(0, nil)+1)
	first := &devices[0]
	for _, device := range devices[:C.listDevices(C.int(len(devices)), first)] {
		surfaces = append(surfaces, eglSurface(func() unsafe.Pointer { return C.deviceDisplay(device) }))
		if cards = append(cards, card{}); identify {
			cards[len(cards)-1] = eglCard(device)
		}
	}
	if identify {
		askKernel(os.DirFS("/"), cards)
	}
	return surfaces, cards, nil
}

func eglCard(device unsafe.Pointer) card {
	text := func(name C.EGLint) string { return C.GoString(C.deviceString(device, name)) }
	c, extensions := card{ordinal: noOrdinal}, strings.Fields(text(C.EGL_EXTENSIONS))
	if slices.Contains(extensions, "EGL_EXT_device_drm_render_node") {
		c.node = text(C.RENDER_NODE_FILE)
	}
	if c.node == "" && slices.Contains(extensions, "EGL_EXT_device_drm") {
		c.node = text(C.EGL_DRM_DEVICE_FILE_EXT)
	}
	hasCUDA := slices.Contains(extensions, "EGL_NV_device_cuda")
	c.nvEGL = hasCUDA || slices.Contains(extensions, "EGL_EXT_device_query_name") && strings.HasPrefix(text(C.EGL_VENDOR), "NVIDIA")
	if !c.nvEGL {
		return c
	}
	if c.maker = nvidia; hasCUDA {
		c.ordinal = max(noOrdinal, int(C.cudaOrdinal(device)))
	}
	var id [16]byte
	if slices.Contains(extensions, "EGL_EXT_device_persistent_id") && C.deviceUUID(device, (*C.uchar)(&id[0])) != 0 {
		c.uuid = fmt.Sprintf("gpu-%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
	}
	return c
}

func eglSurfaceless() (surface, error) {
	return eglSurface(func() unsafe.Pointer { return C.surfacelessDisplay() }), loadEGL()
}

// eglSurface never terminates its display, which all contexts on the device share.
func eglSurface(find func() unsafe.Pointer) surface {
	return surface{makeCurrent: func(debug bool) (func(), error) {
		display := find()
		var flag C.int
		if debug {
			flag = 1
		}
		context := C.currentContext(display, flag)
		if context == nil {
			return nil, errors.New("EGL has no driver that gives an OpenGL 4.3 context")
		}
		release := func() { C.releaseContext(display, context) }
		if err := loadFunctions(eglAddress); err != nil {
			release()
			return nil, err
		}
		return release, nil
	}}
}

func eglAddress(name string) unsafe.Pointer {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.address(text)
}
