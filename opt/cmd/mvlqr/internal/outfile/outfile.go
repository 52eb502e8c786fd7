// Package outfile writes files so that an existing one is replaced only by a complete new one.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Check reports what would stop Write, and changes nothing. Call it before long work.
func Check(path string) error {
	target, old, err := resolve(path)
	if err != nil || isStream(old) {
		return describe(path, err)
	}
	draft, err := createDraft(target)
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(draft.Close(), os.Remove(draft.Name())))
}

// Write saves data beside path and then renames it to path. It follows a symbolic link, and keeps the old
// file's permissions. A pipe or a device is written directly.
func Write(path string, data []byte) error {
	target, old, err := resolve(path)
	switch {
	case err != nil:
	case isStream(old):
		err = os.WriteFile(path, data, 0o666)
	default:
		err = replace(target, old, data)
	}
	return describe(path, err)
}

// resolve returns the file that path leads to, and what is there now, if anything.
func resolve(path string) (target string, old fs.FileInfo, err error) {
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a directory")
	case isStream(old):
		return path, old, nil
	case old.Mode().Perm()&0o222 == 0: // a rename would ignore this
		return "", nil, errors.New("it is read-only")
	}
	target, err = filepath.EvalSymlinks(path)
	return target, old, err
}

func isStream(file fs.FileInfo) bool { return file != nil && !file.Mode().IsRegular() }

// createDraft makes a new file in the target's directory. Unlike os.CreateTemp's, its permissions follow the umask.
func createDraft(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".mvlqr-%016x", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func replace(target string, old fs.FileInfo, data []byte) error {
	draft, err := createDraft(target)
	if err != nil {
		return err
	}
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return err
}

// describe names the user's path in an error, in place of the draft's.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	var cause *fs.PathError
	if errors.As(err, &cause) {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
