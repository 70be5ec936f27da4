package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// progressDelay is how long work must last before it is worth a progress bar.
const progressDelay = 300 * time.Millisecond

// A progress draws a bar on standard error, if that is a terminal.
type progress struct {
	cmd   *cobra.Command
	after time.Time
	bar   *progressbar.ProgressBar // nil while none is shown
}

// shown is the bar on the terminal, which any other output must first clear.
var shown *progress

// newProgress starts the delay. Whatever bar is left at the end, run clears.
func newProgress(cmd *cobra.Command) *progress {
	return &progress{cmd: cmd, after: time.Now().Add(progressDelay)}
}

// isTerminal reports whether w is a terminal that can redraw a line.
func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

// update suits the library's Progress fields. A bar that fails to draw is no
// reason to stop the work, so its errors are dropped.
func (p *progress) update(done, total int) {
	if p.bar == nil {
		if time.Now().Before(p.after) || !isTerminal(p.cmd.ErrOrStderr()) {
			return
		}
		shown, p.bar = p, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.cmd.ErrOrStderr()),
			progressbar.OptionSetDescription(p.cmd.CommandPath()),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(true),
			progressbar.OptionThrottle(100*time.Millisecond))
	}
	if p.bar.GetMax() != total {
		p.bar.ChangeMax(total)
	}
	_ = p.bar.Set(min(done, total-1)) // A full bar would stay on the screen.
}

// clear takes the bar off the screen until the next update.
func (p *progress) clear() {
	if p != nil && p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
