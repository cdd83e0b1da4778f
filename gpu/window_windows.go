//go:build cgo && !headless

package gpu

// On a laptop with two GPUs, the drivers of NVIDIA and AMD give the faster one to a
// program that exports these.

/*
__declspec(dllexport) unsigned long NvOptimusEnablement = 1;
__declspec(dllexport) unsigned long AmdPowerXpressRequestHighPerformance = 1;
*/
import "C"
