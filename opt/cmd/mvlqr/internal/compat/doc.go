// Package compat holds the tests that keep the command's promises to the last
// release: its files still open, and its flags and JSON keys are all still there.
//
// The tests build the command and run it as a user's script would. Each line of
// testdata/commands.txt is a file in testdata/released, and the arguments with
// which the release wrote it. The script .ci/record writes those files.
package compat
