package env

// Task is work that the host runs. Its Result may be read once it is done.
type Task[T any] struct {
	Result T
	done   chan struct{}
	// arrived, if set, holds the result back.
	arrived func() bool
}

// delayer is a host that runs jobs inline, but makes them take time on its own clock.
type delayer interface {
	RunDelayed(job func()) (arrived func() bool)
}

// Start hands work to the host.
func Start[T any](e *Env, work func() T) *Task[T] {
	t := &Task[T]{done: make(chan struct{})}
	job := func() {
		t.Result = work()
		close(t.done)
	}
	if host, ok := e.Host.(delayer); ok {
		t.arrived = host.RunDelayed(job)
	} else {
		e.Run(job)
	}
	return t
}

// Done is false for a nil Task.
func (t *Task[T]) Done() bool {
	if t == nil {
		return false
	}
	select {
	case <-t.done:
		return t.arrived == nil || t.arrived()
	default:
		return false
	}
}

// Wait blocks until the work is done.
func (t *Task[T]) Wait() { <-t.done }
