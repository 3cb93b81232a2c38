//go:build cgo && fastdds

// Keep to the calls that Fast DDS 2.6 (Humble) to 3.6 (Lyrical) share, and to those of fastdds_versions.hpp.

#include <cstdlib>
#include <cstring>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "fastdds_network.hpp"
#include "fastdds_versions.hpp"
#include "shim.h"

namespace {

using namespace fleetcover;

// Buffers grow from this size.
constexpr uint32_t first_allocation = 256;

fc_id id_of(const rtps::GUID_t &guid) {
  fc_id id;
  std::memcpy(id.bytes, guid.guidPrefix.value, 12);
  std::memcpy(id.bytes + 12, guid.entityId.value, 4);
  return id;
}

rtps::GUID_t guid_of(const fc_id &id) {
  rtps::GUID_t guid;
  std::memcpy(guid.guidPrefix.value, id.bytes, 12);
  std::memcpy(guid.entityId.value, id.bytes + 12, 4);
  return guid;
}

int64_t sequence_of(const rtps::SampleIdentity &identity) { return identity.sequence_number().to64long(); }

// A sample is its own serialised bytes: borrowed for writing, owned once received.
struct Bytes {
  const void *outgoing = nullptr;
  uint32_t outgoing_size = 0;
  std::vector<uint8_t> received;

  bool copy_to(rtps::SerializedPayload_t &payload) const {
    if (outgoing_size > payload.max_size) return false;
    std::memcpy(payload.data, outgoing, outgoing_size);
    payload.length = outgoing_size;
    payload.encapsulation = payload.data[1] == CDR_BE ? CDR_BE : CDR_LE;
    return true;
  }
  bool copy_from(const rtps::SerializedPayload_t &payload) {
    received.assign(payload.data, payload.data + payload.length);
    return true;
  }
};

// A peer's key is its GUID.
struct Participant : DiscoveryListener {
  ParticipantNumber number;
  uintptr_t receiver = 0;
  DomainParticipant *entity = nullptr;
  Publisher *publisher = nullptr;
  Subscriber *subscriber = nullptr;
  std::map<std::string, Topic *> topics;

  ~Participant() override {
    if (entity == nullptr) return;
    entity->delete_contained_entities();
    DomainParticipantFactory::get_instance()->delete_participant(entity);
  }
  void report(const rtps::GUID_t &id, const Discovered &peer, bool is_writer, bool lost) override {
    fc_id guid = id_of(id);
    if (lost) return fcPeerLost(receiver, &guid);
    const auto &user_data = peer.user_data.data_vec();
    fc_endpoint endpoint{};
    endpoint.topic = peer.topic;
    endpoint.type = peer.type;
    endpoint.user_data = reinterpret_cast<const char *>(user_data.data());
    endpoint.user_data_size = user_data.size();
    endpoint.is_writer = is_writer;
    endpoint.reliable = peer.reliability == RELIABLE_RELIABILITY_QOS;
    endpoint.latched = peer.durability != VOLATILE_DURABILITY_QOS;
    fcPeerFound(receiver, &guid, &guid, &endpoint);
  }
  Topic *topic(const char *name, const char *type) {
    if (entity->find_type(type).empty()) entity->register_type(TypeSupport(new KeylessType<Bytes>(type, first_allocation)));
    Topic *&known = topics[name];
    if (known != nullptr && known->get_type_name() != type && !succeeded(entity->delete_topic(known))) return nullptr;
    if (entity->lookup_topicdescription(name) == nullptr) known = entity->create_topic(name, type, TOPIC_QOS_DEFAULT);
    return known;
  }
};

struct Endpoint : DataReaderListener, DataWriterListener {
  Participant *participant = nullptr;
  uintptr_t receiver = 0;
  DataReader *reader = nullptr;
  DataWriter *writer = nullptr;
  std::mutex matched_mutex;
  std::set<rtps::GUID_t> matched;

  void on_data_available(DataReader *from) override {
    Bytes bytes;
    SampleInfo info;
    while (succeeded(from->take_next_sample(&bytes, &info))) {
      if (!info.valid_data) continue;
      fc_sample sample{bytes.received.data(), bytes.received.size(), id_of(info.sample_identity.writer_guid()),
                       sequence_of(info.sample_identity), {}, info.source_timestamp.to_ns()};
      if (info.related_sample_identity.writer_guid() != rtps::GUID_t::unknown()) {
        sample.related = {id_of(info.related_sample_identity.writer_guid()), sequence_of(info.related_sample_identity)};
      }
      fcSampleReceived(receiver, &sample);
    }
  }
  void on_subscription_matched(DataReader *, const SubscriptionMatchedStatus &status) override {
    count(status.last_publication_handle, status.current_count_change);
  }
  void on_publication_matched(DataWriter *, const PublicationMatchedStatus &status) override {
    count(status.last_subscription_handle, status.current_count_change);
  }
  void count(const InstanceHandle_t &peer, int change) {
    std::lock_guard<std::mutex> lock(matched_mutex);
    if (change > 0) matched.insert(rtps::iHandle2GUID(peer));
    if (change < 0) matched.erase(rtps::iHandle2GUID(peer));
  }
};

// No exception may unwind into Go.
template <typename Function>
const char *reason_from(Function function) {
  try {
    return function();
  } catch (const std::bad_alloc &) {
    return "out of memory";
  } catch (...) {
    return "Fast DDS threw an exception: check " FLEETCOVER_PROFILES_VARIABLE;
  }
}

const char *open_participant(const fc_config *config, void **handle, fc_id *guid) {
  return reason_from([&]() -> const char * {
    auto *factory = DomainParticipantFactory::get_instance();
    // Fast DDS 3 has dropped this name, but ROS still honours it. A file that is named twice is read once.
    if (const char *file = std::getenv("FASTRTPS_DEFAULT_PROFILES_FILE"); file != nullptr && *file != 0) factory->load_XML_profiles_file(file);
    factory->load_profiles();
    DomainParticipantQos qos = factory->get_default_participant_qos();
    qos.name(config->enclave);
    for (size_t i = 0; i < config->property_count; i++) {
      qos.properties().properties().emplace_back(config->properties[i].name, config->properties[i].value);
    }
    qos.user_data().data_vec({config->user_data, config->user_data + std::strlen(config->user_data)});
    qos.wire_protocol().builtin.readerHistoryMemoryPolicy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    qos.wire_protocol().builtin.writerHistoryMemoryPolicy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    set_range(qos, *config);
    enlarge_sockets(qos.transport());

    auto participant = std::make_unique<Participant>();
    participant->receiver = config->receiver;
    participant->number.apply(qos.wire_protocol());
    participant->entity = factory->create_participant(config->domain, qos, participant.get(), StatusMask::none());
    if (participant->entity == nullptr) {
      participant->number.retire();
      return "check " FLEETCOVER_PROFILES_VARIABLE " and that a network interface is up";
    }
    // A secured GUID is a digest, from which no other can be made.
    if (config->property_count == 0) ParticipantNumber::note(participant->entity->guid().guidPrefix);
    participant->publisher = participant->entity->create_publisher(PUBLISHER_QOS_DEFAULT);
    participant->subscriber = participant->entity->create_subscriber(SUBSCRIBER_QOS_DEFAULT);
    if (participant->publisher == nullptr || participant->subscriber == nullptr) return "check " FLEETCOVER_PROFILES_VARIABLE;
    *guid = id_of(participant->entity->guid());
    *handle = participant.release();
    return nullptr;
  });
}

void close_participant(void *handle) { delete static_cast<Participant *>(handle); }

template <typename Qos>
Qos described(Qos qos, const fc_endpoint &description) {
  qos.reliability().kind = description.reliable ? RELIABLE_RELIABILITY_QOS : BEST_EFFORT_RELIABILITY_QOS;
  qos.durability().kind = description.latched ? TRANSIENT_LOCAL_DURABILITY_QOS : VOLATILE_DURABILITY_QOS;
  qos.history().kind = KEEP_LAST_HISTORY_QOS;
  qos.history().depth = description.depth;
  qos.resource_limits().max_instances = 1;
  qos.resource_limits().max_samples = qos.resource_limits().max_samples_per_instance = description.depth;
  qos.resource_limits().allocated_samples = 1;
  qos.endpoint().history_memory_policy = rtps::DYNAMIC_REUSABLE_MEMORY_MODE;
  qos.data_sharing().off();
  qos.user_data().data_vec({description.user_data, description.user_data + description.user_data_size});
  return qos;
}

const char *open_endpoint(void *owner, const fc_endpoint *description, uintptr_t receiver, void **handle, fc_id *guid) {
  return reason_from([&]() -> const char * {
    auto *participant = static_cast<Participant *>(owner);
    Topic *topic = participant->topic(description->topic, description->type);
    if (topic == nullptr) return "the topic is in use with another type";
    auto endpoint = std::make_unique<Endpoint>();
    endpoint->participant = participant;
    endpoint->receiver = receiver;
    if (description->is_writer) {
      DataWriterQos qos = described(participant->publisher->get_default_datawriter_qos(), *description);
      // A lost fragment is asked for only at a heartbeat, by default every 3 s.
      heartbeat_period(qos) = Duration_t(0, 100'000'000);
      endpoint->writer = participant->publisher->create_datawriter(topic, qos, endpoint.get());
      if (endpoint->writer == nullptr) return "Fast DDS refused the writer";
      *guid = id_of(endpoint->writer->guid());
    } else {
      DataReaderQos qos = described(participant->subscriber->get_default_datareader_qos(), *description);
      endpoint->reader = participant->subscriber->create_datareader(topic, qos, endpoint.get());
      if (endpoint->reader == nullptr) return "Fast DDS refused the reader";
      *guid = id_of(endpoint->reader->guid());
    }
    *handle = endpoint.release();
    return nullptr;
  });
}

void close_endpoint(void *handle) {
  auto *endpoint = static_cast<Endpoint *>(handle);
  if (endpoint->writer != nullptr) endpoint->participant->publisher->delete_datawriter(endpoint->writer);
  if (endpoint->reader != nullptr) endpoint->participant->subscriber->delete_datareader(endpoint->reader);
  delete endpoint;
}

size_t matched(void *handle, fc_id *keys, size_t capacity) {
  auto *endpoint = static_cast<Endpoint *>(handle);
  std::lock_guard<std::mutex> lock(endpoint->matched_mutex);
  size_t count = 0;
  for (const auto &peer : endpoint->matched) {
    if (count < capacity) keys[count] = id_of(peer);
    count++;
  }
  return count;
}

const char *write_sample(void *handle, const void *payload, size_t size, const fc_identity *related, int64_t *sequence) {
  return reason_from([&]() -> const char * {
    Bytes bytes{payload, static_cast<uint32_t>(size), {}};
    rtps::WriteParams params;
    if (guid_of(related->guid) != rtps::GUID_t::unknown()) {
      params.related_sample_identity().writer_guid(guid_of(related->guid));
      if (related->sequence != 0) {
        params.related_sample_identity().sequence_number(
            rtps::SequenceNumber_t(static_cast<int32_t>(related->sequence >> 32), static_cast<uint32_t>(related->sequence)));
      }
    }
    if (!write(*static_cast<Endpoint *>(handle)->writer, &bytes, params)) return "Fast DDS refused the sample";
    *sequence = sequence_of(params.sample_identity());
    return nullptr;
  });
}

bool flush(void *handle, int64_t nanoseconds) {
  Duration_t timeout(static_cast<int32_t>(nanoseconds / 1'000'000'000), static_cast<uint32_t>(nanoseconds % 1'000'000'000));
  return succeeded(static_cast<Endpoint *>(handle)->writer->wait_for_acknowledgments(timeout));
}

}  // namespace

const fc_shim fc_fastdds = {FLEETCOVER_FASTDDS_VERSION, HAVE_SECURITY, open_participant, close_participant,
                            open_endpoint, close_endpoint, matched, write_sample, flush};
