package flags

import (
	"strings"

	"example.com/mvlqr/opt/internal/words"
)

// Nearest returns the name that word is probably a slip or an abbreviation for, or "" if none is close.
func Nearest(word string, names []string) string {
	word = strings.ToLower(word)
	nearest, least := "", max(len(word)/3, 1)+1
	for _, name := range names {
		if d := words.Distance(word, name); d < least {
			nearest, least = name, d
		}
	}
	for _, name := range names {
		if nearest == "" && word != "" && (strings.HasPrefix(name, word) || strings.HasPrefix(word, name)) {
			nearest = name
		}
	}
	return nearest
}
