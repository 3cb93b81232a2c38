// Package web serves the operator's page. A host puts what is to be seen in a Scene, which streams to every
// viewer, and adds the actions that the page may take. docs/web.md describes the page and its protection.
package web

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"mime"
	"net"
	"net/http"
	"path"
	"slices"
	"sync/atomic"
	"syscall"
	"time"
)

//go:embed static
var static embed.FS

const (
	mostConnections = 128
	mostViewers     = 32
	mostBody        = 4 << 20
	// patience is how long a browser may take over a request, or over taking a chunk of an answer.
	patience = 15 * time.Second
	chunk    = 32 << 10
	// heartbeat lets the page tell a quiet fleet from a dead link.
	heartbeat = 2 * time.Second
	// gather is the wait for the rest of a change, so that one write carries all of it.
	gather = 20 * time.Millisecond
)

// Server serves one Scene.
type Server struct {
	*Scene
	listener net.Listener
	server   http.Server
	api      *http.ServeMux

	connections, viewers atomic.Int32
}

// Listen opens the address. Add the host's routes, and then call Serve.
func Listen(access Access) (*Server, error) {
	address, g, err := access.resolve()
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%s is in use; stop the program that has it, or give another port", address)
	} else if err != nil {
		return nil, fmt.Errorf("%w; give one of this machine's addresses, and a port above 1023", err)
	}
	s := &Server{Scene: NewScene(), listener: listener, api: http.NewServeMux()}
	s.api.HandleFunc("GET /api/scene", s.stream)
	routes := http.NewServeMux()
	routes.Handle("/api/", g.private(s.api))
	routes.HandleFunc("/", serveStatic)
	s.server = http.Server{
		Handler: g.protect(routes), ConnState: s.count, ErrorLog: log.New(io.Discard, "", 0), DisableGeneralOptionsHandler: true,
		ReadHeaderTimeout: patience / 3, ReadTimeout: patience, WriteTimeout: 4 * patience, IdleTimeout: patience, MaxHeaderBytes: 32 << 10,
	}
	return s, nil
}

// URL is where a browser on this machine finds the page.
func (s *Server) URL() string {
	address := *s.listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String() + "/"
}

// Serve answers until Close is called.
func (s *Server) Serve() error {
	if err := s.server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Close drops every connection.
func (s *Server) Close() {
	_ = s.server.Close()   // nothing is left to do about a failure
	_ = s.listener.Close() // in case Serve was never called
}

func (s *Server) count(connection net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		s.connections.Add(-1)
	} else if state == http.StateNew && s.connections.Add(1) > mostConnections {
		_ = connection.Close() // the server then finds it closed
	}
}

// serveStatic reads only what is built into the program.
func serveStatic(w http.ResponseWriter, r *http.Request) {
	name := "static" + r.URL.Path
	if r.URL.Path == "/" {
		name += "index.html"
	}
	// The system's own list of types may lack these, or be wrong.
	kind := map[string]string{
		".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
		".svg": "image/svg+xml", ".woff2": "font/woff2", ".LICENSE": "text/plain; charset=utf-8",
	}[path.Ext(name)]
	content, err := fs.ReadFile(static, name)
	if err != nil || kind == "" || r.Method != http.MethodGet && r.Method != http.MethodHead {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", kind)
	_ = send(w, content) // the browser has gone
}

// send gives up on a browser that takes nothing, however large the content.
func send(w http.ResponseWriter, content []byte) error {
	for part := range slices.Chunk(content, chunk) {
		if err := http.NewResponseController(w).SetWriteDeadline(time.Now().Add(patience)); err != nil {
			return err
		}
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// stream sends the whole scene and then each change, as lines of JSON.
func (s *Server) stream(w http.ResponseWriter, r *http.Request) {
	defer s.viewers.Add(-1)
	if s.viewers.Add(1) > mostViewers {
		http.Error(w, fmt.Sprintf("%d browsers are watching already; close one", mostViewers), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/x-ndjson")
	pulse := time.NewTicker(heartbeat)
	defer pulse.Stop()
	for seen := uint64(0); ; {
		news, changed := s.since(seen)
		for _, p := range news {
			if seen = p.version; send(w, p.line) != nil {
				return
			}
		}
		// An empty line says that the viewer is up to date.
		if send(w, []byte("\n")) != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-r.Context().Done():
			return
		case <-pulse.C:
		case <-changed:
			time.Sleep(gather)
		}
	}
}

// Action lets the page post a T, as JSON, to /api/NAME. The page shows an error's text to the user.
// Act is called on the request's own goroutine, and its context ends if the browser goes.
func Action[T, R any](s *Server, name string, act func(context.Context, T) (R, error)) {
	s.api.HandleFunc("POST /api/"+name, func(w http.ResponseWriter, r *http.Request) {
		// No form on another site can send this type.
		if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
			http.Error(w, "the request must be application/json", http.StatusUnsupportedMediaType)
			return
		}
		var request T
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostBody))
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			http.Error(w, fmt.Sprintf("the request is past the limit of %d MiB; draw fewer corners", mostBody>>20), http.StatusRequestEntityTooLarge)
			return
		} else if err == nil {
			decoder := json.NewDecoder(bytes.NewReader(body))
			decoder.DisallowUnknownFields()
			err = decoder.Decode(&request)
		}
		if err != nil {
			http.Error(w, fmt.Sprintf("the request cannot be read (%.200v); reload the page", err), http.StatusBadRequest)
			return
		}
		reply, err := act(r.Context(), request)
		if err == nil {
			body, err = json.Marshal(reply)
		}
		answer(w, "application/json", body, err)
	})
}

// Files lets the page fetch /api/files/NAME. The name is only a key: nothing is read from a disk.
func (s *Server) Files(content func(name string) ([]byte, error)) {
	s.api.HandleFunc("GET /api/files/{name}", func(w http.ResponseWriter, r *http.Request) {
		body, err := content(r.PathValue("name"))
		answer(w, "application/octet-stream", body, err)
	})
}

func answer(w http.ResponseWriter, kind string, body []byte, err error) {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		http.Error(w, err.Error(), http.StatusNotFound)
	case err != nil:
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
	default:
		w.Header().Set("Content-Type", kind)
		_ = send(w, body) // the browser has gone
	}
}
