package env

// Task is work that the host runs. Its Result may be read once it is done.
type Task[T any] struct {
	Result T
	done   chan struct{}
}

// Start hands work to a host.
func Start[T any](host Host, work func() T) *Task[T] {
	t := &Task[T]{done: make(chan struct{})}
	host.Run(func() {
		t.Result = work()
		close(t.done)
	})
	return t
}

// Done is false for a nil Task.
func (t *Task[T]) Done() bool {
	if t == nil {
		return false
	}
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// Wait blocks until the work is done.
func (t *Task[T]) Wait() { <-t.done }
