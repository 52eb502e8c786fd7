package console

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// progress is standard error. On a terminal its last line says what is being done, and for how long the command
// has been at work. Goroutines may share it.
type progress struct {
	stderr     io.Writer
	onTerminal bool

	mu           sync.Mutex
	line         string // what is being done, or empty
	width        int    // of all that is showing on that line
	began, drawn time.Time
	timer        *time.Timer // redraws the line each second
}

// write sends text to standard error. If that fails there is nowhere left to say so.
func (p *progress) write(text string) { _, _ = io.WriteString(p.stderr, text) }

// Log writes a line on standard error.
func (p *progress) Log(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	p.write(line + "\n")
}

// LogNotes is for a result that has no room for its notes.
func (p *progress) LogNotes(notes []string) {
	for _, note := range notes {
		p.Log("mvlqr: " + note)
	}
}

// Status shows what is being done, on a terminal only, until the next line or the end.
func (p *progress) Status(line string) { p.show(line, 0) }

// Progress is Status for a line that changes often. It shows at most ten a second.
func (p *progress) Progress(format string, args ...any) {
	if p.onTerminal {
		p.show(fmt.Sprintf(format, args...), 100*time.Millisecond)
	}
}

// ClearProgress removes the line of Status or Progress.
func (p *progress) ClearProgress() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
}

func (p *progress) show(line string, pause time.Duration) {
	if !p.onTerminal {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.began.IsZero() {
		p.began = time.Now()
	}
	if p.timer == nil {
		p.timer = time.AfterFunc(time.Second, p.tick)
	}
	if p.line = line; time.Since(p.drawn) >= pause {
		p.draw()
	}
}

func (p *progress) tick() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.line != "" {
		p.draw()
	}
}

func (p *progress) draw() {
	line := p.line
	if seconds := int(time.Since(p.began).Seconds()); seconds > 0 {
		line += fmt.Sprintf(" (%d s)", seconds)
	}
	p.write(fmt.Sprintf("\r%-*s", p.width, line))
	p.width, p.drawn = len(line), time.Now()
	p.timer.Reset(time.Second)
}

func (p *progress) clear() {
	if p.width > 0 {
		p.write("\r" + strings.Repeat(" ", p.width) + "\r")
	}
	p.line, p.width = "", 0
}
