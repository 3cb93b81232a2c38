// What each vendor's shim gives to Go, and how it calls back. dds.go states the contract.
#ifndef FLEETCOVER_SHIM_H
#define FLEETCOVER_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum fc_range { FC_SYSTEM_DEFAULT, FC_SUBNET, FC_LOCALHOST, FC_LOOPBACK, FC_OFF };

// A GUID, or the key by which a shim refers to a peer.
typedef struct {
  uint8_t bytes[16];
} fc_id;

typedef struct {
  fc_id guid;
  int64_t sequence;
} fc_identity;

typedef struct {
  const char *name, *value;
} fc_property;

typedef struct {
  uint32_t domain;
  enum fc_range range;
  // Cyclone DDS: the XML configuration. Fast DDS: the static peers' IPv4 addresses, separated by spaces.
  const char *text;
  const char *enclave, *user_data;
  // Those that secure the participant, if any.
  const fc_property *properties;
  size_t property_count;
  uintptr_t receiver;
} fc_config;

typedef struct {
  const char *topic, *type, *user_data;
  size_t user_data_size;
  bool is_writer, reliable, latched;
  int32_t depth;
} fc_endpoint;

typedef struct {
  const void *payload;
  size_t size;
  fc_id writer_key;
  int64_t sequence;
  fc_identity related;
  // Nanoseconds since the epoch, by the writer's clock.
  int64_t sent;
} fc_sample;

// A function that can fail returns NULL, or else a reason that the caller must not free.
typedef struct {
  // Of the library that the shim was compiled against.
  const char *version;
  bool has_security;
  const char *(*open)(const fc_config *, void **participant, fc_id *guid);
  // The participant's endpoints are closed first.
  void (*close)(void *participant);
  const char *(*open_endpoint)(void *participant, const fc_endpoint *, uintptr_t receiver, void **endpoint, fc_id *guid);
  void (*close_endpoint)(void *endpoint);
  // Stores at most capacity keys, and returns how many there are.
  size_t (*matched)(void *endpoint, fc_id *keys, size_t capacity);
  const char *(*write)(void *endpoint, const void *payload, size_t size, const fc_identity *related, int64_t *sequence);
  bool (*flush)(void *endpoint, int64_t nanoseconds);
} fc_shim;

extern const fc_shim fc_cyclone, fc_fastdds;

// Implemented in Go, which copies what it keeps. A peer is reported before any sample from it.
extern void fcPeerFound(uintptr_t receiver, fc_id *key, fc_id *guid, fc_endpoint *endpoint);
extern void fcPeerLost(uintptr_t receiver, fc_id *key);
extern void fcSampleReceived(uintptr_t receiver, fc_sample *sample);

#ifdef __cplusplus
}
#endif
#endif
