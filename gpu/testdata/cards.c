// A libEGL with three cards as NVIDIA's driver lists them, and then Mesa's software
// device, which does the work of all. CUDA_ORDINALS has each card's number, or "-".
// It logs the cards that are opened.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CARDS = 3, GL_RENDERER = 0x1F01 };
static char names[CARDS + 1][16] = {"card0", "card1", "card2", "llvmpipe"};
static __thread char *current;

static void *real(const char *name) {
	void *(*find)(const char *) = dlsym(dlopen(REAL_EGL, RTLD_NOW), "eglGetProcAddress");
	return find(name);
}

static int placeOf(void *device) { return ((char *)device - names[0]) / sizeof names[0]; }

static EGLBoolean queryDevices(EGLint most, void **devices, EGLint *count) {
	for (*count = 0; *count <= CARDS && (!devices || *count < most); ++*count)
		if (devices) devices[*count] = names[*count];
	return EGL_TRUE;
}

static const char *queryString(void *device, EGLint name) {
	if (name != EGL_EXTENSIONS) return NULL;
	return placeOf(device) < CARDS ? "EGL_NV_device_cuda EGL_EXT_device_drm EGL_EXT_device_persistent_id" : "EGL_MESA_device_software";
}

static EGLBoolean queryAttribute(void *device, EGLint name, EGLAttrib *value) {
	char ordinal = getenv("CUDA_ORDINALS")[placeOf(device)];
	if (name != EGL_CUDA_DEVICE_NV || ordinal == '-') return EGL_FALSE;
	*value = ordinal - '0';
	return EGL_TRUE;
}

static EGLBoolean queryBinary(void *device, EGLint name, EGLint most, unsigned char *value, EGLint *size) {
	for (*size = 0; *size < most; ++*size) value[*size] = 16 * placeOf(device) + *size;
	return name == 0x335C;
}

static EGLDisplay getDisplay(EGLenum platform, void *device, const EGLint *attributes) {
	current = device;
	fprintf(stderr, "%s ", current);
	return ((PFNEGLGETPLATFORMDISPLAYEXTPROC)real("eglGetPlatformDisplayEXT"))(EGL_PLATFORM_SURFACELESS_MESA, NULL, attributes);
}

static const char *getString(unsigned name) {
	return name == GL_RENDERER ? current : ((const char *(*)(unsigned))real("glGetString"))(name);
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
	if (!strcmp(name, "eglQueryDevicesEXT")) return (void *)queryDevices;
	if (!strcmp(name, "eglQueryDeviceStringEXT")) return (void *)queryString;
	if (!strcmp(name, "eglQueryDeviceAttribEXT")) return (void *)queryAttribute;
	if (!strcmp(name, "eglQueryDeviceBinaryEXT")) return (void *)queryBinary;
	if (!strcmp(name, "eglGetPlatformDisplayEXT")) return (void *)getDisplay;
	if (!strcmp(name, "glGetString")) return (void *)getString;
	return real(name);
}
