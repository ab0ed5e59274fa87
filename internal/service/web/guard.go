package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/rcptune/rcptune/internal/service/config"
)

// Plots carry inline styles, and nothing may come from elsewhere.
const contentPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"

// guard keeps out other sites' pages, and anyone without the token.
func (s *server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")

		token := s.Config().Token
		switch {
		// A hostile site can point its own name at this machine. With a token that
		// gains it nothing; without one, only the name gives it away.
		case token == "" && !config.IsLoopback((&url.URL{Host: r.Host}).Hostname()):
			fail(w, http.StatusForbidden, errors.New("without a token, the daemon answers only to localhost and loopback addresses"))
		case isForeign(r):
			fail(w, http.StatusForbidden, errors.New("requests from other sites' pages are refused"))
		case token != "" && r.URL.Path != "/healthz" && !bears(r, token):
			header.Set("WWW-Authenticate", `Basic realm="rcptune: any user name, and the token as password"`)
			fail(w, http.StatusUnauthorized, errors.New("send the token as \"Authorization: Bearer …\", or as the password"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func isForeign(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		parsed, err := url.Parse(origin)
		return err != nil || parsed.Host == "" || !strings.EqualFold(parsed.Host, r.Host)
	}
	site := r.Header.Get("Sec-Fetch-Site")
	followsLink := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Dest") == "document" && !strings.HasPrefix(r.URL.Path, "/api/")
	return site != "" && site != "same-origin" && site != "none" && !followsLink
}

func bears(r *http.Request, token string) bool {
	given, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !isBearer {
		_, given, _ = r.BasicAuth()
	}
	// Hashing first hides the token's length too.
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(token))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1
}
