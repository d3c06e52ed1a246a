package serve

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A listener is on loopback unless it names another address.
func TestParseListener(t *testing.T) {
	for text, wanted := range map[string]endpoint{
		"ptcp:":          {"tcp", "127.0.0.1:6653", false},
		"ptcp:7":         {"tcp", "127.0.0.1:7", false},
		"ptcp:7:0.0.0.0": {"tcp", "0.0.0.0:7", false},
		"ptcp:7:[::1]":   {"tcp", "[::1]:7", false},
		"pssl::[::]":     {"tcp", "[::]:6653", true},
		"punix:a:b":      {"unix", "a:b", false},
	} {
		got, err := parseListener(text)
		require.NoError(t, err)
		assert.Equal(t, wanted, got)
		assert.Equal(t, text == "ptcp:7:0.0.0.0", got.exposed(), text)
	}
	for _, text := range []string{"", "ptcp", "6653", "tcp:7", "ptcp:65536", "ptcp:127.0.0.1:7", "ptcp:7:host", "punix:"} {
		_, err := parseListener(text)
		assert.Error(t, err, text)
	}
}

func TestParseController(t *testing.T) {
	for text, wanted := range map[string]endpoint{
		"tcp:host":    {"tcp", "host:6653", false},
		"tcp:[::1]":   {"tcp", "[::1]:6653", false},
		"ssl:[::1]:7": {"tcp", "[::1]:7", true},
		"unix:a":      {"unix", "a", false},
	} {
		got, err := parseController(text)
		require.NoError(t, err)
		assert.Equal(t, wanted, got)
	}
	for _, text := range []string{"", "tcp:", "tcp::7", "host:7", "ptcp:7", "tcp:host:0", "tcp:host:x", "tcp:::1", "unix:"} {
		_, err := parseController(text)
		assert.Error(t, err, text)
	}
}

// issue makes a certificate that names no host. With no issuer it is an authority's.
func issue(t *testing.T, name string, issuer *tls.Certificate, life time.Duration) *tls.Certificate {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-2 * time.Hour), NotAfter: time.Now().Add(life),
		BasicConstraintsValid: true, IsCA: issuer == nil,
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: private}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, public, issuer.PrivateKey)
	require.NoError(t, err)
	leaf, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	return &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}

// Whichever end listens, data passes only if each has a current certificate from the authority.
func TestBothEndsAreChecked(t *testing.T) {
	authority := issue(t, "authority", nil, time.Hour)
	trusted := x509.NewCertPool()
	trusted.AddCert(authority.Leaf)
	passes := func(listening, dialing *tls.Certificate) bool {
		listener, err := endpoint{"tcp", "127.0.0.1:0", true}.listen(&credentials{*listening, trusted})
		require.NoError(t, err)
		defer listener.Close()
		go func() {
			if conn, err := listener.Accept(); err == nil {
				_, _ = io.WriteString(conn, "hello") // the reader tells
				conn.Close()
			}
		}()
		conn, err := endpoint{"tcp", listener.Addr().String(), true}.dialer(&credentials{*dialing, trusted})(t.Context())
		if err != nil {
			return false
		}
		defer conn.Close()
		text, _ := io.ReadAll(conn)
		return string(text) == "hello"
	}
	good := issue(t, "good", authority, time.Hour)
	assert.True(t, passes(good, good))
	assert.False(t, passes(good, &tls.Certificate{}), "no certificate")
	for _, bad := range []*tls.Certificate{
		issue(t, "expired", authority, -time.Hour),
		issue(t, "stranger", issue(t, "authority", nil, time.Hour), time.Hour),
	} {
		assert.False(t, passes(good, bad), bad.Leaf.Subject)
		assert.False(t, passes(bad, good), bad.Leaf.Subject)
	}
}
