// Go takes its random bytes from bcryptprimitives.dll, which Windows 10 has and
// Debian 12's Wine lacks. test-windows puts this in its place.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) { return RtlGenRandom(data, length); }
