//go:build linux

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestOnSlurm submits the bundled sbatch script to a real one-node Slurm. It
// needs root and Debian's slurm-wlm and iproute2, so it runs only on request:
//
//	STARLINE_TEST_SLURM=1 go test ./cmd/starline -run Slurm
//
// The daemons live in namespaces of their own, where loopback is the only
// network, and which end with the test.
func TestOnSlurm(t *testing.T) {
	if os.Getenv("STARLINE_TEST_SLURM") == "" {
		t.Skip("set STARLINE_TEST_SLURM=1 to run it")
	}
	script, err := filepath.Abs("testdata/slurm.sh")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cluster := exec.CommandContext(ctx, "unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc", "bash", script)
	cluster.Dir = t.TempDir()
	output, err := cluster.CombinedOutput()
	for _, want := range []string{"shard 0/3: computed 4 cases", "shard 1/3: computed 4 cases", "shard 2/3: computed 4 cases", "12 of 12 cases taken", "the tables are equal"} {
		if err != nil || !strings.Contains(string(output), want) {
			t.Fatalf("got %v, want %q in:\n%s", err, want, output)
		}
	}
}
