// Package version names this release.
package version

// commit is set by the Makefile.
var commit string

// Release is the version number.
const Release = "0.1.0"

// String is the version, with the commit where the build knows it.
func String() string {
	if commit == "" {
		return Release
	}
	return Release + "+" + commit
}
