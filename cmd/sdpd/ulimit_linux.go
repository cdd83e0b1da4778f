package main

/*
#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

// isLimited ends the program if a limit is below what Go reserves as it starts.
static int isLimited(int resource, const char *flag, unsigned leastMiB) {
	struct rlimit limit;
	if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
		return 0;
	}
	if (limit.rlim_cur >> 20 < leastMiB) {
		fprintf(stderr, "sdpd: ulimit %s allows %u MiB of memory, and the program needs %u MiB to start\n", flag, (unsigned)(limit.rlim_cur >> 20), leastMiB);
		_exit(2);
	}
	return 1;
}

// This runs before Go, whose only answer would be a stack dump.
__attribute__((constructor)) static void heedLimits(void) {
	isLimited(RLIMIT_DATA, "-d", 128);
	if (isLimited(RLIMIT_AS, "-v", 1400)) {
#ifdef M_ARENA_MAX
		mallopt(M_ARENA_MAX, 1); // or else glibc reserves 64 MiB for each thread
#endif
	}
}
*/
import "C"
