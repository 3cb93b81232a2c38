//go:build cgo && cyclone

package dds

/*
#cgo LDFLAGS: -lddsc -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include "shim.h"

static const char *cyclone_library(void) {
  Dl_info found;
  return dladdr(dlsym(RTLD_NEXT, "dds_create_participant"), &found) ? found.dli_fname : "/";
}
*/
import "C"

import "os"

func init() {
	transports[Cyclone] = transport{C.GoString(C.fc_cyclone.version), func(config Config) (Participant, error) {
		security := cycloneSecurity(config.Keys, C.GoString(C.cyclone_library()))
		return openShim(&C.fc_cyclone, config, cycloneXML(config, os.Getenv("CYCLONEDDS_URI")), security)
	}}
}
