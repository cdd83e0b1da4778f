//go:build !cgo || !linux

package gpu

func eglDevices(bool) ([]surface, []card, error) { return nil, nil, nil }
func eglSurfaceless() (surface, error)           { return surface{}, nil }
