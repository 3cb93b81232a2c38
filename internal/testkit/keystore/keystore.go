// Package keystore makes SROS 2 keystores for tests, as `ros2 security generate_artifacts` does for users.
package keystore

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// The enclaves of the project's policy.
const (
	Planner   = "/fleetcover/planner"
	Operator  = "/fleetcover/operator"
	Site      = "/fleetcover/site"
	Robot1    = "/fleetcover/robot1"
	Simulator = "/fleetcover/simulator"
)

const everyDomain = "<domains><id_range><min>0</min><max>230</max></id_range></domains>"

// governance has SROS 2's default protections.
const governance = `<dds><domain_access_rules><domain_rule>` + everyDomain + `
<allow_unauthenticated_participants>false</allow_unauthenticated_participants>
<enable_join_access_control>true</enable_join_access_control>
<discovery_protection_kind>ENCRYPT</discovery_protection_kind>
<liveliness_protection_kind>ENCRYPT</liveliness_protection_kind>
<rtps_protection_kind>SIGN</rtps_protection_kind>
<topic_access_rules><topic_rule>
<topic_expression>*</topic_expression>
<enable_discovery_protection>true</enable_discovery_protection>
<enable_liveliness_protection>true</enable_liveliness_protection>
<enable_read_access_control>true</enable_read_access_control>
<enable_write_access_control>true</enable_write_access_control>
<metadata_protection_kind>ENCRYPT</metadata_protection_kind>
<data_protection_kind>ENCRYPT</data_protection_kind>
</topic_rule></topic_access_rules>
</domain_rule></domain_access_rules></dds>
`

// Keystore is a folder of enclaves under one authority, which is both the identity and the permissions CA.
type Keystore struct {
	Folder    string
	t         testing.TB
	authority identity
}

type identity struct {
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
}

// New makes a keystore with a new authority, and in it the enclaves of launch/security_policy.xml.
func New(t testing.TB) *Keystore {
	t.Helper()
	k := &Keystore{Folder: t.TempDir(), t: t}
	k.authority = k.issue("test authority", k.Folder)
	grants, err := readPolicy(filepath.Join(shareddata.ModuleRoot(t), "launch/security_policy.xml"))
	k.must(err)
	governed := k.sign(governance)
	for enclave, granted := range grants {
		folder := k.Keys(enclave)
		k.issue(enclave, folder)
		for _, name := range []string{"identity_ca.cert.pem", "permissions_ca.cert.pem"} {
			k.writePEM(folder, name, "CERTIFICATE", k.authority.certificate.Raw)
		}
		k.write(folder, "governance.p7s", governed)
		k.write(folder, "permissions.p7s", k.sign(granted.document(enclave)))
	}
	return k
}

// Keys is the folder of an enclave.
func (k *Keystore) Keys(enclave string) string { return filepath.Join(k.Folder, "enclaves", enclave) }

// Variables are the NAME=value pairs that make a node enforce security, in the enclave that its arguments name.
func (k *Keystore) Variables() []string {
	return []string{"ROS_SECURITY_ENABLE=true", "ROS_SECURITY_STRATEGY=Enforce", "ROS_SECURITY_KEYSTORE=" + k.Folder}
}

// Revoke gives an enclave a revocation list that names another's certificate, or none.
func (k *Keystore) Revoke(holder string, revoked ...string) {
	list := &x509.RevocationList{Number: k.authority.certificate.SerialNumber, ThisUpdate: k.authority.certificate.NotBefore, NextUpdate: k.authority.certificate.NotAfter}
	for _, enclave := range revoked {
		text, err := os.ReadFile(filepath.Join(k.Keys(enclave), "cert.pem"))
		k.must(err)
		block, _ := pem.Decode(text)
		certificate, err := x509.ParseCertificate(block.Bytes)
		k.must(err)
		list.RevokedCertificateEntries = append(list.RevokedCertificateEntries,
			x509.RevocationListEntry{SerialNumber: certificate.SerialNumber, RevocationTime: list.ThisUpdate})
	}
	encoded, err := x509.CreateRevocationList(rand.Reader, list, k.authority.certificate, k.authority.key)
	k.must(err)
	k.writePEM(k.Keys(holder), "crl.pem", "X509 CRL", encoded)
}

// issue writes cert.pem and key.pem into a folder. The first identity signs itself, and then all others.
func (k *Keystore) issue(name, folder string) identity {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	k.must(err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().AddDate(0, 0, -1), NotAfter: time.Now().AddDate(0, 0, 1), BasicConstraintsValid: true,
	}
	signer := k.authority
	if signer.key == nil {
		template.IsCA, template.KeyUsage = true, x509.KeyUsageCertSign|x509.KeyUsageCRLSign|x509.KeyUsageDigitalSignature
		signer = identity{template, key}
	}
	encoded, err := x509.CreateCertificate(rand.Reader, template, signer.certificate, key.Public(), signer.key)
	k.must(err)
	certificate, err := x509.ParseCertificate(encoded)
	k.must(err)
	k.writePEM(folder, "cert.pem", "CERTIFICATE", encoded)
	encoded, err = x509.MarshalPKCS8PrivateKey(key)
	k.must(err)
	k.writePEM(folder, "key.pem", "PRIVATE KEY", encoded)
	return identity{certificate, key}
}

// sign leaves S/MIME, which Go's library lacks, to OpenSSL.
func (k *Keystore) sign(document string) []byte {
	command := exec.Command("openssl", "smime", "-sign", "-text", "-signer", "cert.pem", "-inkey", "key.pem")
	command.Dir, command.Stdin, command.Stderr = k.Folder, strings.NewReader(document), os.Stderr
	signed, err := command.Output()
	k.must(err)
	return signed
}

func (k *Keystore) writePEM(folder, name, kind string, content []byte) {
	k.write(folder, name, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}))
}

func (k *Keystore) write(folder, name string, content []byte) {
	k.must(os.MkdirAll(folder, 0o700))
	k.must(os.WriteFile(filepath.Join(folder, name), content, 0o600))
}

func (k *Keystore) must(err error) {
	k.t.Helper()
	if err != nil {
		k.t.Fatalf("making a keystore: %v", err)
	}
}
