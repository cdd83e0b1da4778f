//go:build mpi

package cluster

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"
)

// message is the same on every rank, and differs in length and content for each sender.
func message(sender, round int) []uint32 {
	lengths := []int{0, 3, pieceBytes / 4, 2*pieceBytes/4 + 5}
	words, random := make([]uint32, lengths[(sender+round)%len(lengths)]), rand.New(rand.NewPCG(uint64(sender), uint64(round)))
	for i := range words {
		words[i] = random.Uint32()
	}
	return words
}

// The test starts itself on three ranks.
func TestRanksPassMessagesOfAnyLength(t *testing.T) {
	if os.Getenv("SDPD_TEST_RANK") == "" {
		mpirun := exec.Command("mpirun", "--timeout", "300", "--oversubscribe", "--mca", "btl", "self,vader", "-np", "3", os.Args[0], "-test.run", t.Name())
		mpirun.Env = append(os.Environ(), "SDPD_TEST_RANK=1", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
		if out, err := mpirun.CombinedOutput(); err != nil || bytes.Count(out, []byte("PASS")) != 3 {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	w, err := Join()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	next, before := (w.Rank()+1)%w.Size(), (w.Rank()+w.Size()-1)%w.Size()
	for round := range 4 {
		mine := message(w.Rank(), round)
		if !slices.Equal(w.Swap(mine, next, before), message(before, round)) {
			t.Errorf("round %d: a ring differs", round)
		}
		to, from, want := next, before, message(before, round)
		if next == 0 {
			to = Nobody
		} else if w.Rank() == 0 {
			from, want = Nobody, nil
		}
		if !slices.Equal(w.Swap(mine, to, from), want) {
			t.Errorf("round %d: a line differs", round)
		}
		if !bytes.Equal(w.Broadcast(bytesOf(mine)), bytesOf(message(0, round))) {
			t.Errorf("round %d: a broadcast differs", round)
		}
		for rank, part := range w.Share(bytesOf(mine)) {
			if !bytes.Equal(part, bytesOf(message(rank, round))) {
				t.Errorf("round %d: the share of rank %d differs", round, rank)
			}
		}
	}
}
