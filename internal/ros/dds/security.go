package dds

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const rootEnclave = "/"

var validEnclave = regexp.MustCompile(`^(/|(/[A-Za-z_][A-Za-z0-9_]*)+)$`)

// keyFile is a file of an SROS 2 enclave, and the participant property by which each vendor takes it.
type keyFile struct{ name, fastDDS, cyclone string }

const (
	fastDDSAuthentication = "dds.sec.auth.builtin.PKI-DH."
	fastDDSAccess         = "dds.sec.access.builtin.Access-Permissions."
)

var (
	requiredKeyFiles = []keyFile{
		{"identity_ca.cert.pem", fastDDSAuthentication + "identity_ca", "dds.sec.auth.identity_ca"},
		{"cert.pem", fastDDSAuthentication + "identity_certificate", "dds.sec.auth.identity_certificate"},
		{"key.pem", fastDDSAuthentication + "private_key", "dds.sec.auth.private_key"},
		{"permissions_ca.cert.pem", fastDDSAccess + "permissions_ca", "dds.sec.access.permissions_ca"},
		{"governance.p7s", fastDDSAccess + "governance", "dds.sec.access.governance"},
		{"permissions.p7s", fastDDSAccess + "permissions", "dds.sec.access.permissions"},
	}
	revocationList = keyFile{"crl.pem", fastDDSAuthentication + "identity_crl", "org.eclipse.cyclonedds.sec.auth.crl"}
)

// readSecurity finds the enclave's keys. Without them, only the strategy Enforce stops the node, as in ROS.
func (e *Environment) readSecurity(getenv func(string) string, enclave string) error {
	switchedOn, source := getenv("ROS_SECURITY_ENABLE"), "--enclave "
	if override := getenv("ROS_SECURITY_ENCLAVE_OVERRIDE"); override != "" && switchedOn == "true" {
		enclave, source = override, "ROS_SECURITY_ENCLAVE_OVERRIDE="
	}
	if enclave != "" && !validEnclave.MatchString(enclave) {
		return fmt.Errorf("%s%q is not an enclave: begin with /, and between slashes use letters, digits and underscores, with no digit first", source, enclave)
	}
	e.Enclave = enclave

	var err error
	switch strings.ToLower(switchedOn) {
	case "":
		// Each of these alone shows that the user believes the node secured.
		if enclave != "" || getenv("ROS_SECURITY_KEYSTORE") != "" || getenv("ROS_SECURITY_STRATEGY") != "" {
			e.warnf("joining unprotected, as ROS_SECURITY_ENABLE is not set: set it to true, or to false if that is meant")
		}
		return nil
	case "false", "0":
		return nil
	}
	if switchedOn == "true" {
		e.Keys, err = findKeys(getenv("ROS_SECURITY_KEYSTORE"), cmp.Or(enclave, rootEnclave))
	} else {
		err = fmt.Errorf("ROS_SECURITY_ENABLE=%q does not switch security on in ROS: write true", switchedOn)
	}
	switch {
	case err == nil:
	case strings.EqualFold(getenv("ROS_SECURITY_STRATEGY"), "Enforce"):
		return fmt.Errorf("will not join unprotected under ROS_SECURITY_STRATEGY=Enforce: %w", err)
	default:
		e.warnf("joining unprotected, as ROS_SECURITY_STRATEGY is not Enforce: %v", err)
	}
	return nil
}

// findKeys returns the enclave's folder, if every file that it needs can be read.
func findKeys(keystore, enclave string) (string, error) {
	if keystore == "" {
		return "", errors.New("ROS_SECURITY_KEYSTORE is not set: set it to the folder that `ros2 security create_keystore` made")
	}
	enclaves, err := filepath.Abs(filepath.Join(keystore, "enclaves"))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(enclaves); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("ROS_SECURITY_KEYSTORE=%q has no folder enclaves: set it to the folder that `ros2 security create_keystore` made", keystore)
	}
	folder := filepath.Join(enclaves, enclave)
	for _, file := range requiredKeyFiles {
		switch _, err := os.ReadFile(filepath.Join(folder, file.name)); {
		case errors.Is(err, fs.ErrNotExist):
			return "", fmt.Errorf("the enclave %s has no %s in %q: name another with --ros-args --enclave NAME, make it with `ros2 security generate_artifacts`, "+
				"or if it is a link to nothing, copy the keys with cp -rL",
				enclave, file.name, folder)
		case err != nil:
			return "", fmt.Errorf("the enclave %s must be readable by this user: %w", enclave, err)
		}
	}
	return folder, nil
}

// keyFilesIn includes a revocation list that is there but broken, so that the library refuses it.
func keyFilesIn(folder string) []keyFile {
	if _, err := os.Lstat(filepath.Join(folder, revocationList.name)); err != nil {
		return requiredKeyFiles
	}
	return append([]keyFile{revocationList}, requiredKeyFiles...)
}

// fastDDSSecurity gives the participant properties that secure Fast DDS with the keys in a folder, if there is one.
func fastDDSSecurity(keys string) map[string]string {
	if keys == "" {
		return nil
	}
	properties := map[string]string{
		"dds.sec.auth.plugin": "builtin.PKI-DH", "dds.sec.access.plugin": "builtin.Access-Permissions", "dds.sec.crypto.plugin": "builtin.AES-GCM-GMAC",
		// Later versions take both spellings of an algorithm's name, but Humble's takes only the old one.
		fastDDSAuthentication + "transmit_algorithms_as_legacy": "true", fastDDSAccess + "transmit_algorithms_as_legacy": "true",
	}
	for _, file := range keyFilesIn(keys) {
		properties[file.fastDDS] = "file://" + filepath.Join(keys, file.name)
	}
	return properties
}

// cycloneSecurity is fastDDSSecurity for the Cyclone DDS whose library is at the given path.
func cycloneSecurity(keys, library string) map[string]string {
	if keys == "" {
		return nil
	}
	properties := map[string]string{}
	for _, plugin := range []struct{ kind, library, function string }{
		{"auth", "dds_security_auth", "authentication"}, {"access", "dds_security_ac", "access_control"}, {"crypto", "dds_security_crypto", "crypto"},
	} {
		prefix := "dds.sec." + plugin.kind + ".library."
		properties[prefix+"path"] = cyclonePlugin(plugin.library, filepath.Dir(library))
		properties[prefix+"init"], properties[prefix+"finalize"] = "init_"+plugin.function, "finalize_"+plugin.function
	}
	for _, file := range keyFilesIn(keys) {
		properties[file.cyclone] = "file:" + filepath.Join(keys, file.name)
	}
	return properties
}

// cyclonePlugin prefers the plugin that came with the library to whichever the loader would find.
// Debian keeps them in a subfolder, where it finds none.
func cyclonePlugin(name, libraryFolder string) string {
	for _, pattern := range []string{"lib" + name + ".so", "libddsc*/lib" + name + ".so"} {
		if found, _ := fs.Glob(os.DirFS(libraryFolder), pattern); len(found) > 0 {
			return filepath.Join(libraryFolder, found[0])
		}
	}
	return name
}
