// Package problemfile reads what users bring to the kernel: a problem file, a
// log of recorded noise, and a gain or a controller saved earlier. It also holds the built-in
// examples. docs/files.md describes the formats.
//
// The readers take files, text or binary, as editors, loggers, spreadsheets, NumPy
// and MATLAB write them. What can be read in two ways is an error, which gives the line
// and the remedy. Errors do not include the file's name.
//
// Give a reader the *os.File itself where there is one. A file that is too
// large is then refused unread, and a log takes no more memory than its matrix.
package problemfile

// The readers refuse input beyond these limits. The sizes also bound what a binary file unpacks to,
// in which only the variables that are read count.
const (
	MaxFileSize  = 64 << 20 // bytes in a problem file or a saved gain
	MaxLogSize   = 1 << 30  // bytes in a noise log
	MaxNesting   = 32       // levels of brackets and braces
	MaxDimension = 1000     // states, and inputs
	maxPlants    = 64       // besides the file's own
)
