//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// patience only keeps a broken test from hanging. Nothing here measures speed.
const patience = 60 * time.Second

// A terminal drives starline through a pseudo-terminal.
type terminal struct {
	*testing.T
	process *exec.Cmd
	device  *os.File

	mutex  sync.Mutex
	output []byte
	seen   int // how much of the plain text expect has passed
}

// start runs starline with home as its home and working directory.
func start(t *testing.T, home string, environment []string, args ...string) *terminal {
	s := &terminal{T: t, process: exec.Command("starline", args...)}
	s.process.Dir, s.process.Env = home, append([]string{"HOME=" + home, "TERM=xterm"}, environment...)
	var err error
	if s.device, err = pty.StartWithSize(s.process, &pty.Winsize{Rows: 40, Cols: 70}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		s.process.Process.Kill()
		s.device.Close()
	})
	go func() {
		chunk := make([]byte, 4096)
		for n, err := s.device.Read(chunk); err == nil; n, err = s.device.Read(chunk) {
			s.mutex.Lock()
			s.output = append(s.output, chunk[:n]...)
			s.mutex.Unlock()
		}
	}()
	return s
}

func startREPL(t *testing.T) *terminal {
	t.Parallel()
	s := start(t, t.TempDir(), nil)
	s.expect(`Try: .*\n>>> `)
	return s
}

var controls = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]|[\r\a\b]")

func (s *terminal) raw() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return string(s.output)
}

// expect waits for a pattern in the output that is new since the last match, and returns all up to it.
func (s *terminal) expect(pattern string) string {
	s.Helper()
	compiled := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(patience); ; time.Sleep(2 * time.Millisecond) {
		text := controls.ReplaceAllString(s.raw(), "")
		text = text[min(s.seen, len(text)):]
		if match := compiled.FindStringIndex(text); match != nil {
			s.seen += match[1]
			return text[:match[1]]
		} else if time.Now().After(deadline) {
			s.Fatalf("no %q in:\n%s", pattern, text)
		}
	}
}

func (s *terminal) send(keys string) {
	if _, err := s.device.WriteString(keys); err != nil {
		s.Fatal(err)
	}
}

// enter sends a line, and waits for the reply and the next prompt.
func (s *terminal) enter(keys, reply string) string {
	s.Helper()
	s.send(keys + "\r")
	return s.expect(`\n` + reply + `\n?(>>>|\.\.\.) `)
}

// expectStatus takes minus a signal for death by it.
func (s *terminal) expectStatus(want int) {
	s.Helper()
	timer := time.AfterFunc(patience, func() { s.process.Process.Kill() })
	defer timer.Stop()
	s.process.Wait()
	got := s.process.ProcessState.ExitCode()
	if status := s.process.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		got = -int(status.Signal())
	}
	if got != want {
		s.Fatalf("exit status %d, want %d, after:\n%s", got, want, s.raw())
	}
}

func TestEditing(t *testing.T) {
	s := startREPL(t)
	s.enter("\x1b[3~\x002 + 3", "5")                        // Delete on an empty line, Ctrl-Space
	s.enter("2\x1b[1~1\x1b[4~34\x1b[D\x1b[D\x1b[3~", "124") // Home, End, Left, Delete
	s.enter("\x1b[A0", "1240")
	s.enter("print('x')", "x")
	s.enter("_", "1240")
	s.send("half typed\x03")
	s.expect(`\^C\n>>> `)

	for _, typed := range []string{"def f(x):", "if x > n:", "y = 1", "else:", "y = 2", "\x7freturn y", ""} {
		s.enter(typed, "")
	}
	for _, typed := range []string{"for i in [1]:", "    j = 6", "    print(j * 7)"} { // with its own indentation, key by key
		for _, key := range typed {
			s.send(string(key))
			time.Sleep(time.Millisecond)
		}
		s.enter("", "")
	}
	s.enter("", "42")
	s.enter(">>> n = 1", "")
	s.enter("f(5)", "1")
	s.enter("n += 9", "")
	s.enter("f(5)", "2")
	s.send("\x04")
	s.expectStatus(0)
}

func TestCompletion(t *testing.T) {
	s := startREPL(t)
	s.enter("best = enume\t(line(2), 3, evalu\texact)", "")
	s.enter("best.evaluation.meth\t", `"exact"`)
	s.send("best.ev\t\t")
	s.expect(`evaluation +evaluations +evaluator`)
}

func TestPasting(t *testing.T) {
	s := startREPL(t)
	s.send("def g(a):\n\tb =\ta\n\n# a note\n\tfor i in range(3):\n\t\tb += i\n\n\treturn b\nprint(g(1), '''x\n\n\ty''' == 'x\\n\\n\\ty')\n")
	s.expect(`\n4 True\n>>> `)
	s.send("    if False:\r\n        print('a')\r\n\r\n    else:\r\n        print('b' * 2)\r\n    [1,\r\n  2]\r\n")
	s.expect(`\nbb\n\[1, 2\]\n>>> `)
	// Lines that come one at a time keep their own indentation too.
	for _, line := range []string{"for i in [1]:", "  x = 7", "  print(x * 6)"} {
		s.enter(line, "")
	}
	s.enter("", "42")
}

func TestHistoryAcrossRuns(t *testing.T) {
	s := startREPL(t)
	for _, typed := range []string{"def double(x):", "return 2 * x", "", "kept = 21"} {
		s.enter(typed, "")
	}
	s.process.Process.Kill()

	home := s.process.Dir
	s = start(t, home, nil)
	s.expect(">>> ")
	s.enter("\x1b[A", "")
	s.enter("\x12def dou", "")
	s.enter("double(kept)", "42")
	if info, err := os.Stat(filepath.Join(home, ".starline_history")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the history file: %v, %v", info, err)
	}
}

func TestHistoryFormat1StillOpens(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	writeFile(t, filepath.Join(home, ".starline_history"), "# Starline history, format 1\n\"for i in [6]:\\n    print(i * 7)\"\n\"torn")
	s := start(t, home, nil)
	s.expect(">>> ")
	s.enter("\x1b[A", "42")
}

func writeFile(t *testing.T, path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
}

func TestCommandsAndHelp(t *testing.T) {
	s := startREPL(t)
	home := s.process.Dir
	if err := os.Mkdir(filepath.Join(home, "lib"), 0o777); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(home, "lib", "base.star"), "base = 40")
	writeFile(t, filepath.Join(home, "lib", "setup.star"), "load('base.star', 'base')\ndef add(x, y=2):\n    '''Add two.'''\n    return x + y")
	s.enter("%run lib/set\t", "")
	s.enter("help(add)", `add\(x, y=2\)\n\nAdd two\.`)
	s.enter("help(anneal)", `anneal\(line, slots, schedule=None(?s:.*)Example:(?s:.*)`)
	s.enter("help", `Lines\n(?s:.*)Searches\n(?s:.*)`)
	s.enter("%time add(base)", `42\ntime: .*s`)
	s.enter("1 // 0", `.*division by zero(?s:.*)\^`)
	s.enter("line = _ + 1; line", "43")
	s.enter("%who", `name +type +value\nadd +function.*\nbase +int +40\nline +int +43`)
	s.enter("%reset line", "")
	s.enter("line(_).stations", "43")
	s.enter("%save lib/setup", "lib/setup.star exists.*")
	s.enter("%save work", `Saved \d+ inputs to work.star.`)
	replay, err := exec.Command("starline", filepath.Join(home, "work.star")).CombinedOutput()
	if err != nil || !strings.HasSuffix(string(replay), "\n42\n43\n43\n") {
		t.Errorf("the saved script gives %v:\n%s", err, replay)
	}
}

func TestControlCKeepsTheWork(t *testing.T) {
	s := startREPL(t)
	s.enter("kept = 42", "")
	s.send("print('look' * 2)\rwhile True: pass\r\r")
	s.expect(`looklook\n(?s:.*)pass\n`)
	for !strings.Contains(s.raw(), "interrupted") { // nothing shows when the loop has begun
		time.Sleep(300 * time.Millisecond)
		s.send("\x03")
		time.Sleep(300 * time.Millisecond)
	}
	s.expect(`interrupted\n>>> `)

	s.send("while True: exact(line(13), 1, max_states=1e7)\r")
	s.expect(`exact.* \d+ s`)
	s.send("\x03")
	s.expect(`interrupted\n>>> `)

	for _, search := range []string{`anneal(line(400), 1200, preset="classic")`, `enumerate(line(15), 30, time_limit=1000)`} {
		s.send(search + "\r")
		s.expect(`\d+ s  best 0\.\d`)
		s.send("\x03")
		s.expect("the best so far is in _\n")
		for line := range strings.Lines(s.expect(">>> ")) {
			if len([]rune(line)) > 71 {
				t.Errorf("too wide for the terminal: %s", line)
			}
		}
		s.enter("(_.stopped, _.proven, _.slots == sum(_.buffers), kept)", `\("interrupted", False, True, 42\)`)
	}

	s.enter("%save work", "warning: .* interrupted search.*\nSaved .*")
	s.send("\x03")
	s.expect(`Ctrl-C again.*\n>>> `)
	s.send("\x03")
	s.expectStatus(130)
}

func TestAnInterruptedScriptShowsItsBestAndStops(t *testing.T) {
	t.Parallel()
	s := start(t, t.TempDir(), []string{"NO_COLOR=1"}, "-c", "enumerate(line(15), 30, time_limit=1000)\nprint('ran on')")
	s.expect(`best 0\.\d`)
	s.send("\x03")
	s.expect(`stopped:\s+interrupted(?s:.*)buffers +\[(?s:.*)\n14 `)
	s.expectStatus(-int(syscall.SIGINT))
	if strings.Contains(s.raw(), "ran on") || regexp.MustCompile("\x1b\\[[0-9;]*m").MatchString(s.raw()) {
		t.Errorf("the script ran on, or there is colour:\n%q", s.raw())
	}
}

func TestASecondControlCExits(t *testing.T) {
	s := startREPL(t)
	if !strings.Contains(s.raw(), "\x1b[36m") {
		t.Error("a terminal gets no colour")
	}
	// Opening a pipe that has no writer blocks where no context reaches.
	if err := exec.Command("mkfifo", filepath.Join(s.process.Dir, "stuck")).Run(); err != nil {
		t.Skip("no mkfifo:", err)
	}
	s.send("print('look' * 2); read_line('stuck')\r")
	s.expect("looklook\n")
	time.Sleep(300 * time.Millisecond)
	s.send("\x03")
	time.Sleep(300 * time.Millisecond)
	s.send("\x03")
	s.expectStatus(-int(syscall.SIGINT))
}

func TestAnErrorEndsAPaste(t *testing.T) {
	s := startREPL(t)
	s.send("x = 1\ny = 1 // 0\nx = 2\nif x:\n    x += 5\n")
	s.expect(`division by zero(?s:.*)3 lines, did not run.*\n>>> `)
	s.enter("x", "1")
	s.enter("\x1b[A\x1b[A", "")
	s.enter("x", "7")
}

func TestSaveWarnsOfWhatFailedInputsDid(t *testing.T) {
	s := startREPL(t)
	for _, typed := range []string{"a, b, c, d = 1, [1], 1, [1]", "f = lambda: b", "a = 2; f().append(2); c = 2; d[0]; fail()", "c = 3", "print(c, d)"} {
		s.enter(typed, "(?s:.*)")
	}
	s.enter("%save quiet", "Saved .*")
	s.enter("a + len(f())", "4")
	s.enter("%save loud", "warning: .* a got its value from an input that failed.*\nwarning: .* b got .*\nSaved .*")

	for _, typed := range []string{"shop = {'rates': [1]}", "rates = shop['rates']", "rates[0] = 2; fail()", "print(shop)"} {
		s.enter(typed, "(?s:.*)")
	}
	s.enter("%save aliased", "(?s:.*)warning: .* shop got its value .*\nSaved .*")
}

// No shell could resume this process, since it leads its own session.
func TestControlZWithoutJobControl(t *testing.T) {
	s := startREPL(t)
	s.send("40\x1a")
	s.expect(`>>> 40(?s:.*)>>> 40`)
	s.enter(" + 2", "42")
}

func TestTerminationRestoresTheTerminal(t *testing.T) {
	const afterAStackDump = 2
	for signal, status := range map[syscall.Signal]int{syscall.SIGTERM: -int(syscall.SIGTERM), syscall.SIGQUIT: afterAStackDump} {
		t.Run(signal.String(), func(t *testing.T) {
			s := startREPL(t)
			s.process.Process.Signal(syscall.SIGINT) // which does nothing at the prompt
			s.process.Process.Signal(signal)
			settings := exec.Command("stty", "-a")
			settings.Stdin = s.device
			s.expectStatus(status)
			if output, err := settings.Output(); err != nil {
				t.Skip("no stty:", err)
			} else if strings.Contains(string(output), "-icanon") {
				t.Errorf("the terminal is still raw:\n%s", output)
			}
		})
	}
}
