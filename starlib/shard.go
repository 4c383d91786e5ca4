package starlib

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/study"
)

// A Shard is one of Count shares of a checkpointed sweep: the cases whose number
// leaves the same remainder as Index. So shards may be numbered from 0 or from 1.
//
// A script that runs as a shard ends, with an [*Exit], after the first sweep
// that was not complete already.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return study.Shard(s).String() }

// ParseShard reads "I/N", or "slurm" for the present task of a Slurm job array.
func ParseShard(text string) (Shard, error) {
	if text == "slurm" {
		return slurmShard()
	}
	index, count, _ := strings.Cut(text, "/")
	i, err := strconv.Atoi(index)
	n, err2 := strconv.Atoi(count)
	if err != nil || err2 != nil || n < 1 || i < 0 || i > n {
		return Shard{}, fmt.Errorf("got %q, want slurm, or I/N with I from 1 to N (or from 0 to N-1)", text)
	}
	return Shard{i, n}, nil
}

func slurmShard() (Shard, error) {
	number := func(name string, absent int) int {
		if n, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_" + name)); err == nil {
			return n
		}
		return absent
	}
	id, count, first, step := number("ID", -1), number("COUNT", 0), number("MIN", 0), number("STEP", 1)
	if id < first || count < 1 || step < 1 {
		return Shard{}, errors.New("SLURM_ARRAY_TASK_ID and SLURM_ARRAY_TASK_COUNT are not set; submit the job with sbatch --array")
	}
	if last := number("MAX", first+(count-1)*step); last != first+(count-1)*step {
		return Shard{}, errors.New("the job array has gaps, so tasks would share cases; use an even range such as --array=1-8, or --shard I/N")
	}
	return Shard{(id - first) / step % count, count}, nil
}
