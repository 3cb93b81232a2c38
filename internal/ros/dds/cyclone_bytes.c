//go:build cgo && cyclone

#include "cyclone_bytes.h"

#include <dds/ddsi/ddsi_sertype.h>
#include <dds/version.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// These names are all that differs between Cyclone DDS 0.10 and 11.
#if DDS_VERSION_MAJOR == 0
#include <dds/ddsi/q_radmin.h>
#define ddsi_rdata nn_rdata
#define DDSI_RMSG_PAYLOADOFF NN_RMSG_PAYLOADOFF
#define DDSI_RDATA_PAYLOAD_OFF NN_RDATA_PAYLOAD_OFF
#else
#include <dds/ddsi/ddsi_radmin.h>
#endif

static struct fc_bytes *new_bytes(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind, size_t size) {
  // Cyclone reads up to the next multiple of 4.
  struct fc_bytes *sample = malloc(sizeof *sample + size + 3);
  if (sample == NULL) return NULL;
  ddsi_serdata_init(&sample->serdata, type, kind);
  sample->serdata.hash = type->serdata_basehash;
  sample->size = size;
  memset(sample->bytes + size, 0, 3);
  return sample;
}

static const struct fc_bytes *as_bytes(const struct ddsi_serdata *serdata) { return (const struct fc_bytes *)serdata; }

static struct ddsi_serdata *from_fragments(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind,
                                           const struct ddsi_rdata *fragment, size_t size) {
  struct fc_bytes *sample = new_bytes(type, kind, size);
  if (sample == NULL) return NULL;
  size_t filled = 0;
  // Fragments are in order but may overlap.
  for (; fragment != NULL && fragment->min <= filled; fragment = fragment->nextfrag) {
    size_t end = fragment->maxp1 < size ? fragment->maxp1 : size;
    if (end <= filled) continue;
    const unsigned char *first = DDSI_RMSG_PAYLOADOFF(fragment->rmsg, DDSI_RDATA_PAYLOAD_OFF(fragment));
    memcpy(sample->bytes + filled, first + (filled - fragment->min), end - filled);
    filled = end;
  }
  memset(sample->bytes + filled, 0, size - filled);
  return &sample->serdata;
}

static struct ddsi_serdata *from_vectors(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind,
                                         ddsrt_msg_iovlen_t count, const ddsrt_iovec_t *vectors, size_t size) {
  struct fc_bytes *sample = new_bytes(type, kind, size);
  if (sample == NULL) return NULL;
  size_t filled = 0;
  for (ddsrt_msg_iovlen_t i = 0; i < count; i++) {
    size_t length = vectors[i].iov_len < size - filled ? vectors[i].iov_len : size - filled;
    memcpy(sample->bytes + filled, vectors[i].iov_base, length);
    filled += length;
  }
  memset(sample->bytes + filled, 0, size - filled);
  return &sample->serdata;
}

static struct ddsi_serdata *from_keyhash(const struct ddsi_sertype *type, const struct ddsi_keyhash *keyhash) {
  return (struct ddsi_serdata *)new_bytes(type, SDK_KEY, 0);
}

static struct ddsi_serdata *from_view(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind, const void *sample) {
  if (kind != SDK_DATA) return from_keyhash(type, NULL);
  const struct fc_bytes_view *view = sample;
  ddsrt_iovec_t vector = {.iov_base = (void *)view->bytes, .iov_len = view->size};
  return from_vectors(type, kind, 1, &vector, view->size);
}

static struct ddsi_serdata *to_untyped(const struct ddsi_serdata *serdata) {
  struct ddsi_serdata *key = from_keyhash(serdata->type, NULL);
  if (key != NULL) key->type = NULL;
  return key;
}

static uint32_t get_size(const struct ddsi_serdata *serdata) { return (uint32_t)as_bytes(serdata)->size; }

static void copy_out(const struct ddsi_serdata *serdata, size_t offset, size_t size, void *out) {
  memcpy(out, as_bytes(serdata)->bytes + offset, size);
}

static struct ddsi_serdata *lend(const struct ddsi_serdata *serdata, size_t offset, size_t size, ddsrt_iovec_t *loan) {
  loan->iov_base = (void *)(as_bytes(serdata)->bytes + offset);
  loan->iov_len = size;
  return ddsi_serdata_ref(serdata);
}

static void end_loan(struct ddsi_serdata *serdata, const ddsrt_iovec_t *loan) { ddsi_serdata_unref(serdata); }

static void free_bytes(struct ddsi_serdata *serdata) { free(serdata); }

static size_t print(const struct ddsi_sertype *type, const struct ddsi_serdata *serdata, char *out, size_t size) {
  return (size_t)snprintf(out, size, "%zu bytes", as_bytes(serdata)->size);
}

// There is no key and no deserialised form, so the remaining operations have nothing to do.
static bool same_key(const struct ddsi_serdata *a, const struct ddsi_serdata *b) { return true; }
static void get_keyhash(const struct ddsi_serdata *serdata, struct ddsi_keyhash *out, bool md5) { memset(out, 0, sizeof *out); }
static bool to_sample(const struct ddsi_serdata *serdata, void *sample, void **buffer, void *limit) { return false; }
static bool key_to_sample(const struct ddsi_sertype *type, const struct ddsi_serdata *serdata, void *sample, void **buffer,
                          void *limit) {
  return true;
}
static bool same_type(const struct ddsi_sertype *a, const struct ddsi_sertype *b) { return true; }
static uint32_t hash_type(const struct ddsi_sertype *type) { return 0; }
static void zero_samples(const struct ddsi_sertype *type, void *samples, size_t count) {}
static void realloc_samples(void **samples, const struct ddsi_sertype *type, void *old, size_t old_count, size_t count) {}
static void free_samples(const struct ddsi_sertype *type, void **samples, size_t count, dds_free_op_t op) {}

static void free_type(struct ddsi_sertype *type) {
  ddsi_sertype_fini(type);
  free(type);
}

static const struct ddsi_serdata_ops sample_operations = {
    .eqkey = same_key,
    .get_size = get_size,
    .from_ser = from_fragments,
    .from_ser_iov = from_vectors,
    .from_keyhash = from_keyhash,
    .from_sample = from_view,
    .to_ser = copy_out,
    .to_ser_ref = lend,
    .to_ser_unref = end_loan,
    .to_sample = to_sample,
    .to_untyped = to_untyped,
    .untyped_to_sample = key_to_sample,
    .free = free_bytes,
    .print = print,
    .get_keyhash = get_keyhash,
};

static const struct ddsi_sertype_ops type_operations = {
    .version = ddsi_sertype_v0,
    .free = free_type,
    .zero_samples = zero_samples,
    .realloc_samples = realloc_samples,
    .free_samples = free_samples,
    .equal = same_type,
    .hash = hash_type,
};

dds_entity_t fc_create_bytes_topic(dds_entity_t participant, const char *name, const char *type_name) {
  struct ddsi_sertype *type = calloc(1, sizeof *type);
  if (type == NULL) return DDS_RETCODE_OUT_OF_RESOURCES;
  ddsi_sertype_init_flags(type, type_name, &type_operations, &sample_operations, DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  type->allowed_data_representation = DDS_DATA_REPRESENTATION_FLAG_XCDR1;
  dds_entity_t topic = dds_create_topic_sertype(participant, name, &type, NULL, NULL, NULL);
  if (topic < 0) free_type(type);
  return topic;
}
