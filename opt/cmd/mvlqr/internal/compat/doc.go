// Package compat holds the tests that keep our promises to every release: its files
// still open, its flags and JSON keys are all still there, and an array that was
// large enough for it still is.
//
// Each release has a folder in testdata, which the script .ci/record fills by
// running that release. A line of its commands.txt is a file in that folder, and the
// arguments with which the release wrote it. The tests build today's command and run
// it as a user's script would.
package compat
