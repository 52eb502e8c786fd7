// Package tutorial_test follows docs/tutorial.md as a reader would.
package tutorial_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const docs = "../../../../../docs"

var update = flag.Bool("update", false, "draw the tutorial's pictures again")

var (
	fencedBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	picture     = regexp.MustCompile(`!\[.*\]\((.*)\)`)
	svgText     = regexp.MustCompile(`>([^<\n]+)</text>`)
	figure      = regexp.MustCompile(`^([^\d-]*)(-?\d+(\.\d+)?)(\D*)$`)
)

// A reader works in a directory of their own, with mvlqr on their path.
type reader struct {
	*testing.T
	dir     string
	output  string                     // of the last commands
	members map[string]json.RawMessage // of crane.json
}

func TestTutorial(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("it builds the command, and needs a shell")
	}
	r := reader{T: t, dir: t.TempDir()}
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", r.dir, "../..").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	page, seen := r.read(docs, "tutorial.md"), map[string]int{}
	steps := map[string]func(string){"sh": r.run, "text": r.checkOutput, "json": r.addMembers, "c": r.saveLoop}
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		steps[block[1]](block[2])
		seen[block[1]]++
	}
	pictures := picture.FindAllStringSubmatch(page, -1)
	if len(seen) != len(steps) || len(pictures) == 0 {
		t.Errorf("the page has only the blocks %v, and %d pictures", seen, len(pictures))
	}
	for _, p := range pictures {
		drawn := r.read(r.dir, p[1])
		if *update {
			r.write(docs, p[1], drawn)
		}
		if !slices.Equal(svgText.FindAllString(drawn, -1), svgText.FindAllString(r.read(docs, p[1]), -1)) {
			t.Errorf("docs/%s does not have the text that its command draws: run this test with -update", p[1])
		}
	}
}

func (r *reader) read(dir, name string) string {
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		r.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func (r *reader) run(commands string) {
	const compiler = "arm-none-eabi-gcc"
	if _, err := exec.LookPath(compiler); err != nil && strings.HasPrefix(commands, compiler) {
		r.Log("the C is not compiled, for lack of " + compiler)
		return
	}
	shell := exec.CommandContext(r.Context(), "sh", "-ec", commands)
	shell.Dir, shell.Env = r.dir, append(os.Environ(), "PATH="+r.dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	out, err := shell.CombinedOutput()
	want := 0
	if strings.HasSuffix(commands, "# exit status 1\n") {
		want = 1
	}
	if r.output = string(out); shell.ProcessState.ExitCode() != want {
		r.Fatalf("%s%v: %s", commands, err, out)
	}
}

// checkOutput looks for each quoted line at the start of a line of the output.
func (r *reader) checkOutput(excerpt string) {
	for quoted := range strings.Lines(excerpt) {
		want := strings.Fields(quoted)
		if !slices.ContainsFunc(strings.Split(r.output, "\n"), func(line string) bool {
			got := strings.Fields(line)
			return len(got) >= len(want) && slices.EqualFunc(want, got[:len(want)], isRounded)
		}) {
			r.Errorf("no line like %q in\n%s", quoted, r.output)
		}
	}
}

// isRounded reports whether a quoted word is the printed one, with its number, if it has one, rounded.
func isRounded(quoted, printed string) bool {
	q, p := figure.FindStringSubmatch(quoted), figure.FindStringSubmatch(printed)
	if q == nil || p == nil || q[1] != p[1] || q[4] != p[4] {
		return quoted == printed
	}
	want, _ := strconv.ParseFloat(q[2], 64)
	got, _ := strconv.ParseFloat(p[2], 64)
	return math.Abs(got-want) <= 0.501*math.Pow10(-max(len(q[3])-1, 0))
}

// addMembers puts the quoted members in the problem file.
func (r *reader) addMembers(members string) {
	if err := json.Unmarshal([]byte("{"+strings.TrimSuffix(members, ",\n")+"}"), &r.members); err != nil {
		r.Fatalf("%v in\n%s", err, members)
	}
	file, _ := json.Marshal(r.members) // they were read as JSON
	r.write(r.dir, "crane.json", string(file))
}

func (r *reader) saveLoop(source string) { r.write(r.dir, "loop.c", source) }

func (r *reader) write(dir, name, text string) {
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		r.Fatal(err)
	}
}
