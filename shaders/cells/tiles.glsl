// The main function of a pass that may be split. The host does not know how many
// particles the sort has listed, so its invocations go round the list until it ends.

// The pass defines this.
void takeTile();

void main() {
	if (idle()) return;
#if AT_REST
	takeTile();
#else
	int count = LISTED ? int(texelFetch(listed, LIST_ROOM).x) : 0;
	if (LISTED && assigned >= count) return;
	do {
		takeTile();
		assigned += int(endInvocation);
	} while (LISTED && assigned < count);
#endif
}
