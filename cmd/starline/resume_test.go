//go:build unix

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// stalling prints each case as it starts. While the file "stall.csv" says so, case 30 never ends.
const stalling = `
def case(i):
    print("case", i)
    while i == 30 and read_line("stall.csv").times[0] == 1:
        pass
    return {"third": i / 3, "text": "x" * 100}

sweep(case, checkpoint="saved", workers=1, i=range(40)).save("table.csv")
`

func command(directory, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir = directory
	return cmd
}

// finish runs the study to its end, and returns the cases that it computed and its table.
func finish(t *testing.T, directory string) (int, string) {
	writeFile(t, filepath.Join(directory, "stall.csv"), "time\n2\n2")
	output, err := command(directory, "starline", "-c", stalling).Output()
	table, err2 := os.ReadFile(filepath.Join(directory, "table.csv"))
	if err != nil || err2 != nil {
		t.Fatal(err, err2)
	}
	return strings.Count(string(output), "case"), string(table)
}

func TestResumeAfterASignal(t *testing.T) {
	_, want := finish(t, t.TempDir())
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		directory := t.TempDir()
		writeFile(t, filepath.Join(directory, "stall.csv"), "time\n1\n2")
		cmd := command(directory, "starline", "-c", stalling)
		output, err := cmd.StdoutPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("cannot start", err)
		}
		for lines := bufio.NewScanner(output); lines.Scan() && lines.Text() != "case 30"; {
		}
		cmd.Process.Signal(signal)
		cmd.Wait()
		if computed, table := finish(t, directory); computed != 10 || table != want || cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
			t.Errorf("after %v (%v): computed %d cases, and got\n%s", signal, cmd.ProcessState, computed, table)
		}
	}
}

// A limit on the size of files fails a write midway, as a full disk does.
func TestResumeAfterAFullDisk(t *testing.T) {
	_, want := finish(t, t.TempDir())
	directory := t.TempDir()
	output, err := command(directory, "sh", "-c", `ulimit -f 4; trap "" XFSZ; exec starline -c "$0"`, stalling).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "cannot write to the checkpoint saved") {
		t.Fatalf("got %v:\n%s", err, output)
	}
	started := strings.Count("\n"+string(output), "\ncase ")
	if computed, table := finish(t, directory); computed != 40-(started-1) || started < 5 || table != want {
		t.Errorf("started %d cases, then computed %d, and got\n%s", started, computed, table)
	}
}

func TestTerminationLeavesNoTemporaryFile(t *testing.T) {
	directory := t.TempDir()
	cmd := command(directory, "starline", "-c", "t = sweep(lambda i: i, i=range(100000))\nwhile True: t.save('t.xlsx')")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	temporaries := func() []string {
		found, _ := filepath.Glob(filepath.Join(directory, ".starline-*"))
		return found
	}
	for deadline := time.Now().Add(patience); temporaries() == nil && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	cmd.Process.Signal(syscall.SIGTERM)
	if err := cmd.Wait(); temporaries() != nil || fmt.Sprint(err) != "signal: terminated" {
		t.Errorf("got %v, and the files %v", err, temporaries())
	}
}

func TestASweepWithoutACheckpointIsRescued(t *testing.T) {
	const script = `
def case(i):
    print("case", i)
    began = time.now()
    while i == 2 and (not argv or time.now() - began < 1100 * time.millisecond):
        pass
    return 1 / (2 - i)

sweep(case, workers=1, i=range(4))`
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, 0} {
		directory := t.TempDir()
		cmd := command(directory, "starline", "-c", script)
		if cmd.Env = append(os.Environ(), "TMPDIR="+directory); signal == 0 {
			cmd.Args = append(cmd.Args, "fail")
		}
		var said strings.Builder
		cmd.Stderr = &said
		output, err := cmd.StdoutPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("cannot start", err)
		}
		for lines := bufio.NewScanner(output); lines.Scan() && lines.Text() != "case 2"; {
		}
		output.Close() // as when Ctrl-C has ended the rest of a pipeline
		cmd.Process.Signal(signal)
		cmd.Wait()
		_, path, _ := strings.Cut(said.String(), "2 finished cases saved in ")
		path, _, _ = strings.Cut(path, "\n")
		status := cmd.ProcessState.Sys().(syscall.WaitStatus)
		if table, _ := os.ReadFile(path); string(table) != "i,value\n0,0.5\n1,1.0\n" || max(status.Signal(), 0) != signal {
			t.Errorf("after %v (%v): said %q, and saved %q", signal, cmd.ProcessState, &said, table)
		}
	}
}
