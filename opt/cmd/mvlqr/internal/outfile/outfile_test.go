package outfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func ExampleCheck() {
	fmt.Println(Check("."))
	// Output: cannot write .: it is a directory
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOldFileIsReplacedWholeAndNeverTruncated(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	if err := os.Symlink(path, link); err != nil {
		t.Skip(err)
	}
	reader, err := os.Open(path)
	must(t, err)
	must(t, Check(link))
	must(t, Write(link, []byte("new")))

	if data, _ := io.ReadAll(reader); string(data) != "old" {
		t.Errorf("a reader of the old file got %q", data)
	}
	must(t, reader.Close())
	if data, _ := os.ReadFile(path); string(data) != "new" {
		t.Errorf("the link's target holds %q", data)
	}
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("permissions became %v", info.Mode())
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestBadPathsAreNamedAndLeftAlone(t *testing.T) {
	dir := t.TempDir()
	locked := filepath.Join(dir, "locked")
	must(t, os.WriteFile(locked, []byte("old"), 0o400))
	for _, path := range []string{dir, locked, filepath.Join(locked, "file"), filepath.Join(dir, "absent", "file")} {
		for _, err := range []error{Check(path), Write(path, []byte("new"))} {
			if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") || strings.Contains(err.Error(), ".mvlqr") {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
	if data, _ := os.ReadFile(locked); string(data) != "old" {
		t.Errorf("the read-only file holds %q", data)
	}
}

func TestFailedReplacementLeavesNoDraft(t *testing.T) {
	dir := t.TempDir()
	occupied := filepath.Join(dir, "occupied")
	must(t, os.Mkdir(occupied, 0o700))
	if replace(occupied, nil, []byte("new")) == nil {
		t.Error("a file replaced a directory")
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the directory holds %v", entries)
	}
}
