// A keyless Cyclone DDS type whose samples are their own serialised bytes, so that no IDL is needed.
#ifndef FLEETCOVER_CYCLONE_BYTES_H
#define FLEETCOVER_CYCLONE_BYTES_H

#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>

// What dds_write takes.
struct fc_bytes_view {
  const void *bytes;
  size_t size;
};

// What dds_takecdr gives.
struct fc_bytes {
  struct ddsi_serdata serdata;
  size_t size;
  unsigned char bytes[];
};

dds_entity_t fc_create_bytes_topic(dds_entity_t participant, const char *name, const char *type_name);

#endif
