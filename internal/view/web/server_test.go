package web

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
)

const testToken = "0123456789abcdef-token"

// site is a server on loopback with one action, which counts its calls, and one file.
type site struct {
	*Server
	t     *testing.T
	calls atomic.Int32
}

func newSite(t *testing.T, token string) *site {
	t.Helper()
	access := Access{Listen: "127.0.0.1:0"}
	if token != "" {
		access.TokenFile = tokenFile(t, token)
	}
	server, err := Listen(access)
	if err != nil {
		t.Fatal(err)
	}
	s := &site{Server: server, t: t}
	Action(server, "act", func(_ context.Context, text string) (string, error) { s.calls.Add(1); return text, nil })
	server.Files(func(name string) ([]byte, error) {
		if name != "known" {
			return nil, fs.ErrNotExist
		}
		return []byte("content"), nil
	})
	go func() { _ = server.Serve() }()
	t.Cleanup(server.Close)
	return s
}

func tokenFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "token")
	if err := os.WriteFile(path, []byte(text+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// ask takes a route as "METHOD /path", and headers as keys and values.
func (s *site) ask(route, body string, headers ...string) *http.Response {
	s.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL()+path[1:], strings.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { response.Body.Close() })
	return response
}

func (s *site) expect(want int, route string, headers ...string) {
	s.t.Helper()
	response := s.ask(route, `"text"`, headers...)
	if response.Body.Close(); response.StatusCode != want {
		s.t.Errorf("%s with %q gives %d, want %d", route, headers, response.StatusCode, want)
	}
}

var (
	dataRoutes = []string{"GET /api/scene", "POST /api/act", "GET /api/files/known"}
	pageRoutes = []string{"GET /", "GET /js/main.js", "GET /lib/leaflet.js"}
)

func TestAForeignHostOrOriginIsRefusedOnEveryRoute(t *testing.T) {
	s := newSite(t, "")
	own := strings.TrimSuffix(s.URL(), "/")
	for _, route := range append(append([]string{"GET /nothing", "OPTIONS /api/act"}, dataRoutes...), pageRoutes...) {
		for _, header := range [][]string{
			{"Host", "other.example"}, {"Host", "localhost.other.example"}, {"Host", "127.0.0.1.other.example:80"}, {"Host", "192.0.2.1"},
			{"Origin", "http://other.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Origin", own + ".other.example"},
			{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
		} {
			s.expect(http.StatusForbidden, route, header...)
		}
	}
	if s.calls.Load() != 0 {
		t.Error("a refused request was acted on")
	}
	for _, route := range append(dataRoutes, pageRoutes...) {
		s.expect(http.StatusOK, route, "Origin", own, "Sec-Fetch-Site", "same-origin")
		s.expect(http.StatusOK, route, "Host", "localhost:9000", "Origin", "http://localhost:9000") // a tunnel
	}
	s.expect(http.StatusOK, "GET /", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate")
}

func TestOnlyLoopbackGoesWithoutAToken(t *testing.T) {
	for listen, needsToken := range map[string]bool{
		"8080": false, "127.0.0.1:8080": false, "[::1]:8080": false, "localhost:8080": false,
		":8080": true, "0.0.0.0:8080": true, "[::]:8080": true, "192.0.2.1:8080": true,
	} {
		if _, _, err := (Access{Listen: listen}).resolve(); errors.Is(err, ErrNeedsToken) != needsToken || !needsToken && err != nil {
			t.Errorf("%s without a token: %v", listen, err)
		}
		if _, _, err := (Access{listen, tokenFile(t, testToken)}).resolve(); err != nil {
			t.Errorf("%s with a token: %v", listen, err)
		}
	}
	for _, listen := range []string{"", "127.0.0.1", "127.0.0.1:http", "127.0.0.1:70000", "http://127.0.0.1:80"} {
		if _, _, err := (Access{Listen: listen}).resolve(); err == nil || !strings.Contains(err.Error(), "is not HOST:PORT") {
			t.Errorf("%q: %v", listen, err)
		}
	}
}

func TestOnANetworkTheHostIsTheAddressThatWasReached(t *testing.T) {
	_, g, err := Access{":8080", tokenFile(t, testToken)}.resolve()
	machine, _ := os.Hostname()
	if err != nil {
		t.Fatal(err)
	}
	reached := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1)})
	for host, want := range map[string]bool{"192.0.2.1:8080": true, machine + ".local:8080": true, "192.0.2.2:8080": false, "other.example": false} {
		request := httptest.NewRequestWithContext(reached, "GET", "/", nil)
		if request.Host = host; g.isOwnHost(request) != want {
			t.Errorf("%s is taken for this machine: %v", host, !want)
		}
	}
}

func TestAWeakTokenIsRefusedAndNotShown(t *testing.T) {
	for _, token := range []string{"sesame", "sesame and some more words", strings.Repeat("sesame", 200)} {
		if _, err := Listen(Access{"127.0.0.1:0", tokenFile(t, token)}); err == nil || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%.30q: %v", token, err)
		}
	}
}

func TestDataNeedsTheTokenInItsHeader(t *testing.T) {
	s := newSite(t, testToken)
	for _, route := range dataRoutes {
		s.expect(http.StatusUnauthorized, route)
		s.expect(http.StatusUnauthorized, route, "Authorization", "Bearer "+testToken[1:])
		s.expect(http.StatusUnauthorized, route+"?token="+testToken)
	}
	if s.calls.Load() != 0 {
		t.Error("a refused request was acted on")
	}
	for _, route := range dataRoutes {
		s.expect(http.StatusOK, route, "Authorization", "Bearer "+testToken)
		s.expect(http.StatusForbidden, route, "Authorization", "Bearer "+testToken, "Origin", "http://other.example")
	}
	s.expect(http.StatusOK, "GET /") // it asks for the token
}

func TestEveryAnswerCarriesAStrictPolicy(t *testing.T) {
	s := newSite(t, "")
	for _, route := range append(dataRoutes, "GET /", "GET /nothing") {
		header := s.ask(route, `""`).Header
		policy := header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || !strings.Contains(policy, "frame-ancestors 'none'") ||
			regexp.MustCompile(`unsafe|\*|:`).MatchString(policy) || header.Get("Referrer-Policy") != "no-referrer" {
			t.Errorf("%s has the headers %v", route, header)
		}
	}
}

func TestBadBodiesAreRefused(t *testing.T) {
	s := newSite(t, "")
	for body, want := range map[string]int{
		`"` + strings.Repeat("a", mostBody) + `"`: http.StatusRequestEntityTooLarge, `{`: http.StatusBadRequest, `7`: http.StatusBadRequest,
	} {
		if got := s.ask("POST /api/act", body).StatusCode; got != want {
			t.Errorf("%.10s gives %d, want %d", body, got, want)
		}
	}
	s.expect(http.StatusUnsupportedMediaType, "POST /api/act", "Content-Type", "text/plain")
	s.expect(http.StatusMethodNotAllowed, "GET /api/act")
	if s.calls.Load() != 0 {
		t.Error("a refused request was acted on")
	}
}

func TestNoFileOnDiskIsServed(t *testing.T) {
	s := newSite(t, "")
	// The test runs in the folder that holds server.go.
	for _, path := range []string{
		"/server.go", "/../server.go", "/%2e%2e/server.go", "/js/", "/static/index.html", "/api/files/server.go", "/api/files/..%2fserver.go",
	} {
		s.expect(http.StatusNotFound, "GET "+path)
	}
}

func TestViewersAreLimited(t *testing.T) {
	s := newSite(t, "")
	for range mostViewers {
		if got := s.ask("GET /api/scene", "").StatusCode; got != http.StatusOK {
			t.Fatalf("got %d", got)
		}
	}
	s.expect(http.StatusServiceUnavailable, "GET /api/scene")
	s.expect(http.StatusOK, "POST /api/act")
}

func TestConnectionsAreLimited(t *testing.T) {
	s := newSite(t, "")
	for i := range mostConnections + 1 {
		connection, err := net.Dial("tcp", s.listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer connection.Close()
		fmt.Fprint(connection, "GET /icon.svg HTTP/1.1\r\nHost: localhost\r\n\r\n")
		if _, err := bufio.NewReader(connection).ReadString('\n'); (err == nil) != (i < mostConnections) {
			t.Fatalf("connection %d: %v", i+1, err)
		}
	}
}

func TestAViewerThatReadsNothingHoldsUpNobody(t *testing.T) {
	s := newSite(t, "")
	stalled := s.ask("GET /api/scene", "")
	// This is far more than the sockets hold, so a Set that waited for the viewer would never return.
	const changes = 100
	filler := strings.Repeat("x", 1<<19)
	for i := range changes {
		s.Set("big", fmt.Sprint(i, filler))
	}
	s.Set("last", true)
	for _, viewer := range []*http.Response{s.ask("GET /api/scene", ""), stalled} {
		lines, got := bufio.NewReader(viewer.Body), 0
		for line := ""; !strings.Contains(line, `"last"`); got += strings.Count(line, `"big"`) {
			var err error
			if line, err = lines.ReadString('\n'); errors.Is(err, io.ErrUnexpectedEOF) && viewer == stalled {
				return // on a slow machine it has been dropped
			} else if err != nil {
				t.Fatal(err)
			}
		}
		if got == 0 || got == changes {
			t.Errorf("a late viewer got %d of %d changes; it should skip to the present", got, changes)
		}
	}
}

func TestThePageNamesNothingOutside(t *testing.T) {
	address := regexp.MustCompile(`(https?:)?//\w+\.[\w./]+`)
	err := fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, "static/lib/") {
			return err
		}
		text, err := static.ReadFile(name)
		for _, found := range address.FindAllString(string(text), -1) {
			if found != "http://www.w3.org/2000/svg" {
				t.Errorf("%s names %s", name, found)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
