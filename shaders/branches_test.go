package shaders

import (
	"strings"
	"testing"
)

func TestAFeatureThatIsOffIsLeftOut(t *testing.T) {
	b := branches{off: map[string]bool{}}
	b.note("#define OFF 0\n#define ON 1\n#define SMALL 0.5\n")
	kept := ""
	for line := range strings.SplitSeq("a;#if ON && OFF;x;#ifdef ON;x;#else;x;#endif;#else;b;#endif;#if ON || OFF;c;#endif;#if !OFF;d;#endif;#if SMALL;e;#endif", ";") {
		if b.keeps(line) && len(line) == 1 {
			kept += line
		}
	}
	if kept != "abcde" {
		t.Errorf("kept %q", kept)
	}
}
