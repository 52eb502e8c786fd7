// Command release times this tree's optimiser beside that of an earlier commit, in one process,
// and prints a table of docs/performance.md. It needs git and the repository's history, and
// reads the published plants from the folder that MVLQR_CORPUS names.
//
//	go run ./bench/release
//	go run ./bench/release -commit 0babef9 -states 50 -each
//
// It copies the earlier commit into a temporary folder under another module path, and runs
// package race there with a copy of package side for each version.
package main

import (
	"archive/tar"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"example.com/mvlqr/bench/internal/workload"
)

const (
	module  = "example.com/mvlqr"
	earlier = module + "/bench/earlier" // a path from which bench's internal packages can be imported
)

const program = `package main

import (
	"` + earlier + `/side"
	"` + module + `/bench/internal/race"
	now "` + module + `/bench/internal/side"
)

func main() { race.Main(side.Prepare, now.Prepare) }
`

func main() {
	commit := flag.String("commit", "36328ff", "the earlier `version`")
	states := flag.Int("states", 200, "of the random plant; 0 for none")
	each := flag.Bool("each", false, "print a line for each plant too")
	flag.Parse()
	if err := run(os.Stdout, *commit, *states, *each); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, commit string, states int, each bool) (err error) {
	folder, err := os.MkdirTemp("", "release")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	if err := assemble(folder, commit); err != nil {
		return err
	}
	args := []string{"run", "./race", fmt.Sprint("-each=", each)}
	if states > 0 {
		text, err := workload.ProblemFile(states, 0.01)
		if err = errors.Join(err, write(folder, "random.json", string(text))); err != nil {
			return err
		}
		args = append(args, "-random", "random.json")
	}
	if corpus := os.Getenv("MVLQR_CORPUS"); corpus == "" {
		fmt.Fprintln(os.Stderr, "release: MVLQR_CORPUS is not set, so the published plants are left out")
	} else if corpus, err = filepath.Abs(corpus); err == nil {
		args = append(args, "-plants", filepath.Join(corpus, "plants"))
	}
	race := exec.Command("go", args...)
	race.Dir, race.Stdout, race.Stderr = folder, out, os.Stderr
	return race.Run()
}

// assemble makes the folder a module that holds the earlier commit and the program.
func assemble(folder, commit string) error {
	top, err := git(".", "rev-parse", "--show-toplevel")
	if err != nil {
		return err
	}
	root := strings.TrimSpace(string(top))
	archive, err := git(root, "archive", commit, "mat", "schur", "lyap", "dlqr", "opt")
	if err != nil {
		return err
	}
	side, err := os.ReadFile(filepath.Join(root, "bench/internal/side/side.go"))
	return errors.Join(err, unpack(folder, archive), write(folder, "side/side.go", renamed(side)), write(folder, "race/main.go", program),
		write(folder, "go.mod", fmt.Sprintf("module %s\ngo 1.24\nrequire %s v0.0.0\nreplace %[2]s => %q\n", earlier, module, root)))
}

func unpack(folder string, archive []byte) error {
	for files := tar.NewReader(bytes.NewReader(archive)); ; {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && header.Typeflag == tar.TypeReg {
			var text []byte
			text, err = io.ReadAll(files)
			err = errors.Join(err, write(folder, header.Name, renamed(text)))
		}
		if err != nil {
			return err
		}
	}
}

func renamed(source []byte) string {
	return strings.ReplaceAll(string(source), module+"/", earlier+"/")
}

func write(folder, name, text string) error {
	path := filepath.Join(folder, name)
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600))
}

func git(folder string, args ...string) ([]byte, error) {
	command := exec.Command("git", args...)
	command.Dir, command.Stderr = folder, os.Stderr
	return command.Output()
}
