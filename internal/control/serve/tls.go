package serve

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
)

// TLSFiles names the PEM files of secure channels.
type TLSFiles struct{ PrivateKey, Certificate, CACert string }

type credentials struct {
	own         tls.Certificate
	authorities *x509.CertPool
}

// load refuses files that no channel needs, since their user believes a plain channel to be secure.
func (f TLSFiles) load(needed bool) (*credentials, error) {
	switch {
	case !needed && f == TLSFiles{}:
		return nil, nil
	case !needed:
		return nil, errors.New("keys are given, but no channel uses TLS; write pssl:PORT or ssl:HOST")
	case f.PrivateKey == "" || f.Certificate == "" || f.CACert == "":
		return nil, errors.New("TLS needs all of --private-key, --certificate and --ca-cert")
	}
	own, err := tls.LoadX509KeyPair(f.Certificate, f.PrivateKey)
	if err != nil {
		return nil, fmt.Errorf("--certificate %s with --private-key %s: %w", f.Certificate, f.PrivateKey, err)
	}
	text, err := os.ReadFile(f.CACert)
	if err != nil {
		return nil, fmt.Errorf("--ca-cert: %w", err)
	}
	c := &credentials{own, x509.NewCertPool()}
	if !c.authorities.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("--ca-cert %s holds no PEM certificate; give that of the authority that signs the controllers'", f.CACert)
	}
	return c, nil
}

func (c *credentials) server() *tls.Config {
	return &tls.Config{Certificates: []tls.Certificate{c.own}, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: c.authorities}
}

// client checks the controller's chain but not its name, as Open vSwitch does: ovs-pki's certificates name no host.
func (c *credentials) client() *tls.Config {
	return &tls.Config{
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &c.own, nil },
		InsecureSkipVerify:   true,
		VerifyConnection: func(state tls.ConnectionState) error {
			options := x509.VerifyOptions{Roots: c.authorities, Intermediates: x509.NewCertPool()}
			for _, certificate := range state.PeerCertificates[1:] {
				options.Intermediates.AddCert(certificate)
			}
			_, err := state.PeerCertificates[0].Verify(options)
			return err
		},
	}
}
