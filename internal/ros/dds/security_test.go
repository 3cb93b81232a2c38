package dds

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func touch(t *testing.T, parts ...string) string {
	t.Helper()
	path := filepath.Join(parts...)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSecurityVariables(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, file := range requiredKeyFiles {
		touch(t, "store/enclaves/site/a", file.name)
		touch(t, "store/enclaves/b", file.name)
		touch(t, "rooted/enclaves", file.name)
		touch(t, "store/enclaves/keyless", strings.Replace(file.name, "key.pem", "other", 1))
	}
	const on = "ROS_SECURITY_ENABLE=true ROS_SECURITY_KEYSTORE=store "
	for _, c := range []struct{ variables, enclave, keys, problem string }{
		{on, "/site/a", "store/enclaves/site/a", ""},
		{on + "ROS_SECURITY_ENCLAVE_OVERRIDE=/b", "/site/a", "store/enclaves/b", ""},
		{"ROS_SECURITY_ENABLE=true ROS_SECURITY_KEYSTORE=rooted", "", "rooted/enclaves", ""},
		{"ROS_SECURITY_ENABLE=false ROS_SECURITY_KEYSTORE=store", "/site/a", "", ""},
		{on, "", "", "--enclave NAME"},
		{on, "/keyless", "", "has no key.pem"},
		{"ROS_SECURITY_ENABLE=true", "/b", "", "ROS_SECURITY_KEYSTORE is not set"},
		{"ROS_SECURITY_ENABLE=true ROS_SECURITY_KEYSTORE=store/enclaves", "/b", "", "has no folder enclaves"},
		{"ROS_SECURITY_ENABLE=True ROS_SECURITY_KEYSTORE=store", "/b", "", "write true"},
	} {
		want := ""
		if c.keys != "" {
			want, _ = filepath.Abs(c.keys)
		}
		lenient, err := ReadEnvironment(environment(c.variables), c.enclave)
		if err != nil || lenient.Keys != want || !hasOnlyWarning(lenient, c.problem) {
			t.Errorf("%+v gives %+v, %v", c, lenient, err)
		}
		strict, err := ReadEnvironment(environment(c.variables+" ROS_SECURITY_STRATEGY=Enforce"), c.enclave)
		if strict.Keys != want || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("enforced, %+v gives %+v, %v", c, strict, err)
		}
	}
}

func TestAForgottenSwitchIsSpokenOf(t *testing.T) {
	for variables, enclave := range map[string]string{"ROS_SECURITY_KEYSTORE=store": "", "ROS_SECURITY_STRATEGY=Enforce": "", "": "/a"} {
		if e, err := ReadEnvironment(environment(variables), enclave); err != nil || !hasOnlyWarning(e, "ROS_SECURITY_ENABLE is not set") {
			t.Errorf("%q and %q give %+v, %v", variables, enclave, e, err)
		}
	}
}

func TestAReleaseIsKnownInCapitals(t *testing.T) {
	if got := releaseNamed("Jazzy"); got != Jazzy {
		t.Errorf("got %v", got)
	}
}

func TestAnEnclaveIsAName(t *testing.T) {
	for _, name := range []string{"planner", "/a/", "/../a", "/a;b=c", "/1"} {
		if _, err := ReadEnvironment(environment(""), name); err == nil || !strings.Contains(err.Error(), "--enclave") {
			t.Errorf("%q gives %v", name, err)
		}
		_, err := ReadEnvironment(environment("ROS_SECURITY_ENABLE=true ROS_SECURITY_ENCLAVE_OVERRIDE="+name), "/a")
		if err == nil || !strings.Contains(err.Error(), "OVERRIDE") {
			t.Errorf("the override %q gives %v", name, err)
		}
	}
}

func TestCyclonePluginsComeFromBesideTheLibrary(t *testing.T) {
	folder := t.TempDir()
	beside, below := touch(t, folder, "libdds_security_auth.so"), touch(t, folder, "libddsc0debian/libdds_security_ac.so")
	properties := cycloneSecurity(t.TempDir(), filepath.Join(folder, "libddsc.so.0"))
	for kind, want := range map[string]string{"auth": beside, "access": below, "crypto": "dds_security_crypto"} {
		if got := properties["dds.sec."+kind+".library.path"]; got != want {
			t.Errorf("the %s plugin is %q, want %q", kind, got, want)
		}
	}
}
