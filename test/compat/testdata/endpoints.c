// Prints a line for each DDS reader and writer in domain 0 as it is discovered, until it is killed:
//   PARTICIPANT reads|writes TOPIC TYPE reliable|best-effort latched|volatile
#include <dds/dds.h>
#include <stdio.h>

static void print_new(dds_entity_t reader, const char *verb) {
  void *sample = NULL;
  dds_sample_info_t info;
  while (dds_take(reader, &sample, &info, 1, 1) > 0) {
    const dds_builtintopic_endpoint_t *endpoint = sample;
    if (info.valid_data) {
      dds_reliability_kind_t reliability = DDS_RELIABILITY_BEST_EFFORT;
      dds_durability_kind_t durability = DDS_DURABILITY_VOLATILE;
      dds_qget_reliability(endpoint->qos, &reliability, NULL);
      dds_qget_durability(endpoint->qos, &durability);
      for (size_t i = 0; i < sizeof endpoint->participant_key.v; i++) printf("%02x", endpoint->participant_key.v[i]);
      printf(" %s %s %s %s %s\n", verb, endpoint->topic_name, endpoint->type_name,
             reliability == DDS_RELIABILITY_RELIABLE ? "reliable" : "best-effort",
             durability == DDS_DURABILITY_VOLATILE ? "volatile" : "latched");
    }
    dds_return_loan(reader, &sample, 1);
    sample = NULL;
  }
  fflush(stdout);
}

int main(void) {
  dds_entity_t participant = dds_create_participant(0, NULL, NULL);
  if (participant < 0) return 1;
  dds_entity_t readers = dds_create_reader(participant, DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, NULL, NULL);
  dds_entity_t writers = dds_create_reader(participant, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, NULL, NULL);
  for (;;) {
    print_new(readers, "reads");
    print_new(writers, "writes");
    dds_sleepfor(DDS_MSECS(20));
  }
}
