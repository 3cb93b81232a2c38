//go:build cgo && cyclone

#include <dds/features.h>
#include <dds/version.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "cyclone_bytes.h"
#include "shim.h"

// A process has one instance of each domain, which its participants share. The first one's configuration holds.
static struct {
  dds_entity_t entity;
  int participants;
} domains[256];
static pthread_mutex_t domains_mutex = PTHREAD_MUTEX_INITIALIZER;

struct participant {
  dds_entity_t entity;
  uint32_t domain;
};

struct endpoint {
  dds_entity_t topic, entity;
  bool is_writer;
};

// A peer's key is its instance handle: the one name that both discovery and its samples carry.
static fc_id key_of(dds_instance_handle_t handle) {
  fc_id key = {0};
  memcpy(key.bytes, &handle, sizeof handle);
  return key;
}

static fc_id id_of(dds_guid_t guid) {
  fc_id id;
  memcpy(id.bytes, guid.v, sizeof id.bytes);
  return id;
}

static fc_id guid_of(dds_entity_t entity) {
  dds_guid_t guid = {0};
  dds_get_guid(entity, &guid);
  return id_of(guid);
}

static void report_peer(uintptr_t receiver, fc_id *key, const dds_builtintopic_endpoint_t *peer, bool is_writer) {
  dds_reliability_kind_t reliability = DDS_RELIABILITY_BEST_EFFORT;
  dds_durability_kind_t durability = DDS_DURABILITY_VOLATILE;
  void *user_data = NULL;
  size_t user_data_size = 0;
  dds_qget_reliability(peer->qos, &reliability, NULL);
  dds_qget_durability(peer->qos, &durability);
  dds_qget_userdata(peer->qos, &user_data, &user_data_size);
  fc_endpoint endpoint = {
      .topic = peer->topic_name,
      .type = peer->type_name,
      .user_data = user_data,
      .user_data_size = user_data_size,
      .is_writer = is_writer,
      .reliable = reliability == DDS_RELIABILITY_RELIABLE,
      .latched = durability != DDS_DURABILITY_VOLATILE,
  };
  fc_id guid = id_of(peer->key);
  fcPeerFound(receiver, key, &guid, &endpoint);
  dds_free(user_data);
}

static void take_peers(dds_entity_t reader, uintptr_t receiver, bool is_writer) {
  dds_sample_info_t info;
  for (void *peer = NULL; dds_take(reader, &peer, &info, 1, 1) > 0; peer = NULL) {
    fc_id key = key_of(info.instance_handle);
    if (info.valid_data) report_peer(receiver, &key, peer, is_writer);
    if (info.instance_state != DDS_IST_ALIVE) fcPeerLost(receiver, &key);
    dds_return_loan(reader, &peer, 1);
  }
}

static void take_writers(dds_entity_t reader, void *receiver) { take_peers(reader, (uintptr_t)receiver, true); }
static void take_readers(dds_entity_t reader, void *receiver) { take_peers(reader, (uintptr_t)receiver, false); }

static void take_samples(dds_entity_t reader, void *receiver) {
  struct ddsi_serdata *serdata;
  dds_sample_info_t info;
  while (dds_takecdr(reader, &serdata, 1, &info, DDS_ANY_STATE) > 0) {
    if (info.valid_data) {
      const struct fc_bytes *data = (const struct fc_bytes *)serdata;
      fc_sample sample = {.payload = data->bytes, .size = data->size, .writer_key = key_of(info.publication_handle),
                          .sent = info.source_timestamp};
      fcSampleReceived((uintptr_t)receiver, &sample);
    }
    ddsi_serdata_unref(serdata);
  }
}

static dds_entity_t create_reader(dds_entity_t participant, dds_entity_t topic, const dds_qos_t *qos,
                                  dds_on_data_available_fn take, uintptr_t receiver) {
  dds_listener_t *listener = dds_create_listener((void *)receiver);
  dds_lset_data_available(listener, take);
  dds_entity_t reader = dds_create_reader(participant, topic, qos, listener);
  dds_delete_listener(listener);
  return reader;
}

static bool join_domain(const fc_config *config) {
  pthread_mutex_lock(&domains_mutex);
  if (domains[config->domain].participants == 0) domains[config->domain].entity = dds_create_domain(config->domain, config->text);
  bool joined = domains[config->domain].entity > 0;
  if (joined) domains[config->domain].participants++;
  pthread_mutex_unlock(&domains_mutex);
  return joined;
}

static void close_participant(void *handle) {
  struct participant *participant = handle;
  if (participant->entity > 0) dds_delete(participant->entity);
  pthread_mutex_lock(&domains_mutex);
  if (--domains[participant->domain].participants == 0) dds_delete(domains[participant->domain].entity);
  pthread_mutex_unlock(&domains_mutex);
  free(participant);
}

static const char *open_participant(const fc_config *config, void **handle, fc_id *guid) {
  if (config->domain >= sizeof domains / sizeof *domains) return "there is no such domain";
  struct participant *participant = malloc(sizeof *participant);
  if (participant == NULL) return "out of memory";
  if (!join_domain(config)) {
    free(participant);
    return "check CYCLONEDDS_URI, ROS_STATIC_PEERS and that a network interface is up";
  }
  dds_qos_t *qos = dds_create_qos();
  dds_qset_userdata(qos, config->user_data, strlen(config->user_data));
  for (size_t i = 0; i < config->property_count; i++) dds_qset_prop(qos, config->properties[i].name, config->properties[i].value);
  participant->domain = config->domain;
  participant->entity = dds_create_participant(config->domain, qos, NULL);
  dds_delete_qos(qos);

  dds_entity_t result = participant->entity;
  if (result > 0) result = create_reader(participant->entity, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, NULL, take_writers, config->receiver);
  if (result > 0) result = create_reader(participant->entity, DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, NULL, take_readers, config->receiver);
  if (result < 0) {
    close_participant(participant);
    return dds_strretcode(result);
  }
  *handle = participant;
  *guid = guid_of(participant->entity);
  return NULL;
}

static dds_qos_t *new_qos(const fc_endpoint *description) {
  dds_qos_t *qos = dds_create_qos();
  dds_qset_reliability(qos, description->reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT, DDS_MSECS(100));
  dds_qset_durability(qos, description->latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, description->depth);
  dds_qset_userdata(qos, description->user_data, description->user_data_size);
  if (description->is_writer) {
    // What a late reader gets is set here, not by the history.
    dds_qset_durability_service(qos, 0, DDS_HISTORY_KEEP_LAST, description->depth, DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED,
                                DDS_LENGTH_UNLIMITED);
    dds_qset_writer_data_lifecycle(qos, false);
  }
  return qos;
}

static void close_endpoint(void *handle) {
  struct endpoint *endpoint = handle;
  if (endpoint->entity > 0) dds_delete(endpoint->entity);
  if (endpoint->topic > 0) dds_delete(endpoint->topic);
  free(endpoint);
}

static const char *open_endpoint(void *owner, const fc_endpoint *description, uintptr_t receiver, void **handle, fc_id *guid) {
  dds_entity_t participant = ((struct participant *)owner)->entity;
  struct endpoint *endpoint = calloc(1, sizeof *endpoint);
  if (endpoint == NULL) return "out of memory";
  endpoint->is_writer = description->is_writer;
  dds_entity_t result = endpoint->topic = fc_create_bytes_topic(participant, description->topic, description->type);
  if (result > 0) {
    dds_qos_t *qos = new_qos(description);
    result = endpoint->entity = description->is_writer ? dds_create_writer(participant, endpoint->topic, qos, NULL)
                                                       : create_reader(participant, endpoint->topic, qos, take_samples, receiver);
    dds_delete_qos(qos);
  }
  if (result < 0) {
    close_endpoint(endpoint);
    return dds_strretcode(result);
  }
  *handle = endpoint;
  *guid = guid_of(endpoint->entity);
  return NULL;
}

static size_t matched(void *handle, fc_id *keys, size_t capacity) {
  const struct endpoint *endpoint = handle;
  dds_instance_handle_t *peers = calloc(capacity, sizeof *peers);
  if (peers == NULL) return 0;
  dds_return_t result = endpoint->is_writer ? dds_get_matched_subscriptions(endpoint->entity, peers, capacity)
                                            : dds_get_matched_publications(endpoint->entity, peers, capacity);
  size_t count = result < 0 ? 0 : (size_t)result;
  for (size_t i = 0; i < count && i < capacity; i++) keys[i] = key_of(peers[i]);
  free(peers);
  return count;
}

static const char *write_sample(void *handle, const void *payload, size_t size, const fc_identity *related, int64_t *sequence) {
  struct fc_bytes_view view = {payload, size};
  dds_return_t result = dds_write(((struct endpoint *)handle)->entity, &view);
  return result < 0 ? dds_strretcode(result) : NULL;
}

static bool flush(void *handle, int64_t nanoseconds) {
  return dds_wait_for_acks(((struct endpoint *)handle)->entity, nanoseconds) == DDS_RETCODE_OK;
}

#ifndef DDS_HAS_SECURITY
#define DDS_HAS_SECURITY 0
#endif

const fc_shim fc_cyclone = {DDS_VERSION, DDS_HAS_SECURITY, open_participant, close_participant,
                            open_endpoint, close_endpoint, matched, write_sample, flush};
