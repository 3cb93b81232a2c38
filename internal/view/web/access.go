package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strconv"
	"strings"

	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

// Access says where the page is served, and to whom.
type Access struct {
	// Listen is HOST:PORT, or a port alone for loopback.
	Listen string
	// TokenFile, if set, holds the token that every request for data must bring. It is never a setting itself,
	// since those are shown in logs, in the list of processes and to every ROS node.
	TokenFile string
}

// ErrNeedsToken is an address that others could reach, with no token.
var ErrNeedsToken = errors.New("other machines could reach the page there, so it needs a token")

const shortestToken = 16

// policy lets the page load and reach nothing but its own server.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard decides which requests are answered.
type guard struct {
	// names are those by which the machine may be called, in lower case.
	names map[string]bool
	// digest is the token's, or nil.
	digest *[sha256.Size]byte
}

// resolve checks the access, and opens nothing.
func (a Access) resolve() (*net.TCPAddr, guard, error) {
	g, listen := guard{names: map[string]bool{"localhost": true}}, strings.TrimSpace(a.Listen)
	if _, err := strconv.Atoi(listen); err == nil {
		listen = "127.0.0.1:" + listen
	}
	host, port, err := net.SplitHostPort(listen)
	if _, notPort := strconv.ParseUint(port, 10, 16); err != nil || notPort != nil {
		return nil, g, fmt.Errorf("%.80q is not HOST:PORT; write it as in 127.0.0.1:8080", a.Listen)
	}
	address, err := net.ResolveTCPAddr("tcp", listen)
	if err != nil {
		return nil, g, fmt.Errorf("the host %.80q is not known; give one of this machine's addresses, such as 127.0.0.1", host)
	}
	if a.TokenFile != "" {
		if g.digest, err = readToken(a.TokenFile); err != nil {
			return nil, g, err
		}
	}
	if _, err := netip.ParseAddr(host); err != nil && host != "" {
		g.names[strings.ToLower(host)] = true
	}
	if address.IP.IsLoopback() {
		return address, g, nil
	}
	if g.digest == nil {
		return nil, g, fmt.Errorf("%s: %w", listen, ErrNeedsToken)
	}
	if name, err := os.Hostname(); err == nil {
		g.names[strings.ToLower(name)], g.names[strings.ToLower(name)+".local"] = true, true
	}
	return address, g, nil
}

// readToken never puts the file's text in an error.
func readToken(path string) (*[sha256.Size]byte, error) {
	const longest, cure = 1024, "make one with: openssl rand -hex 16"
	return textfile.Parse(path, longest, cure, func(text []byte) (*[sha256.Size]byte, error) {
		token := strings.TrimSpace(string(text))
		if len(token) < shortestToken || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return nil, fmt.Errorf("a token is one word of at least %d ASCII letters, digits or signs; %s", shortestToken, cure)
		}
		return new(sha256.Sum256([]byte(token))), nil
	})
}

// protect refuses, on every route, what a page from elsewhere could make a browser send.
func (g guard) protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for key, value := range map[string]string{
			"Content-Security-Policy": policy, "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(key, value)
		}
		switch {
		case !g.isOwnHost(r):
			http.Error(w, "this server does not go by that name; use the address that it listens on", http.StatusForbidden)
		case !isOwnOrigin(r):
			http.Error(w, "requests from other sites are refused", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOwnHost passes over the port, which a tunnel may change.
func (g guard) isOwnHost(r *http.Request) bool {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	ip := net.ParseIP(host)
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return g.names[strings.ToLower(host)] || ip.IsLoopback() || ip != nil && local != nil && ip.Equal(local.IP)
}

func isOwnOrigin(r *http.Request) bool {
	for _, origin := range r.Header.Values("Origin") {
		if !strings.EqualFold(origin, "http://"+r.Host) && !strings.EqualFold(origin, "https://"+r.Host) {
			return false
		}
	}
	// Images and scripts are fetched with no Origin. A link from elsewhere may only open the page.
	site := r.Header.Get("Sec-Fetch-Site")
	return site == "" || site == "same-origin" || site == "none" || r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Mode") == "navigate"
}

// private asks for the token, which travels only in a header: never in an address, nor in a cookie that other ports would get.
func (g guard) private(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		given := sha256.Sum256([]byte(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")))
		if g.digest != nil && subtle.ConstantTimeCompare(given[:], g.digest[:]) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, "the token is missing or wrong", http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}
