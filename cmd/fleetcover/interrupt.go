package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// untilInterrupted is a context that ends at the first signal, which asks for the best result so far. A second one kills.
func untilInterrupted(stderr io.Writer) context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop()
		time.Sleep(time.Second)
		if isTerminal(stderr) {
			fmt.Fprint(stderr, eraseLine)
		}
		fmt.Fprintln(stderr, "finishing what is in hand; Ctrl-C again stops at once")
	})
	return ctx
}

// unlessInterrupted waits for work that cannot be stopped half way, but only until ctx ends.
// The work is then left to die with the program, so it must write nothing.
func unlessInterrupted[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, nothing T
	if err := ctx.Err(); err != nil {
		return nothing, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return nothing, ctx.Err()
	}
}
