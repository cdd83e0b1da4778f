// Package released has only tests. They hold the exported Go API of the releases so
// far, and a line in them is never changed or removed.
package released
