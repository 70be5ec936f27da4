package peer

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// runScript puts the named script and its request in the directory that has the data, and reads
// the reply that the script leaves there. The script times itself. Its standard output goes to
// progress, which may be nil.
func runScript[Reply, Request any](ctx context.Context, p *Peer, name, dir string, request Request,
	progress io.Writer) (*Reply, error) {
	text, err := json.Marshal(request)
	script := filepath.Join(dir, name+p.language.extension)
	err = errors.Join(err, p.copyScript(name, dir), p.copyScript("task", dir),
		os.WriteFile(filepath.Join(dir, "job.json"), text, 0o600))
	if err != nil {
		return nil, err
	}

	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, p.interpreter, script, dir, p.Name)
	cmd.Stdout, cmd.Stderr = progress, &complaint
	cmd.WaitDelay = time.Second // a stopped peer's workers may still hold its output open
	if err := cmd.Run(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, fmt.Errorf("%w: %s", err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	text, err = os.ReadFile(filepath.Join(dir, "answer.json"))
	if err != nil {
		return nil, err
	}
	reply := new(Reply)
	if err := json.Unmarshal(text, reply); err != nil {
		return nil, fmt.Errorf("its answer is not all numbers: %w", err)
	}
	return reply, nil
}

// copyScript puts the script of that name, in the peer's language, in a directory.
func (p *Peer) copyScript(name, dir string) error {
	name += p.language.extension
	source, err := scripts.ReadFile(name)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), source, 0o600)
}
