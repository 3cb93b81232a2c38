//go:build cgo && fastdds

// Keep to the calls that Fast DDS 2.6 (Humble) to 2.14 (Jazzy) share.

#include <cstring>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/domain/DomainParticipantListener.hpp>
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
#include "shim.h"

namespace {

using namespace eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;
using namespace fleetcover;
using eprosima::fastrtps::Duration_t;
using eprosima::fastrtps::types::ReturnCode_t;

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
};

class BytesType : public TopicDataType {
 public:
  explicit BytesType(const char *name) {
    setName(name);
    m_typeSize = 256;  // only the first allocation: buffers grow
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }
  bool serialize(void *data, rtps::SerializedPayload_t *payload) override {
    auto *bytes = static_cast<Bytes *>(data);
    if (bytes->outgoing_size > payload->max_size) return false;
    std::memcpy(payload->data, bytes->outgoing, bytes->outgoing_size);
    payload->length = bytes->outgoing_size;
    payload->encapsulation = payload->data[1] == CDR_BE ? CDR_BE : CDR_LE;
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t *payload, void *data) override {
    static_cast<Bytes *>(data)->received.assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<uint32_t()> getSerializedSizeProvider(void *data) override {
    return [data] { return static_cast<Bytes *>(data)->outgoing_size; };
  }
  void *createData() override { return new Bytes; }
  void deleteData(void *data) override { delete static_cast<Bytes *>(data); }
  bool getKey(void *, rtps::InstanceHandle_t *, bool) override { return false; }
};

// A peer's key is its GUID.
struct Participant : DomainParticipantListener {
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
  void on_publisher_discovery(DomainParticipant *, rtps::WriterDiscoveryInfo &&event) override {
    report(event.info, true, event.status == rtps::WriterDiscoveryInfo::REMOVED_WRITER);
  }
  void on_subscriber_discovery(DomainParticipant *, rtps::ReaderDiscoveryInfo &&event) override {
    report(event.info, false, event.status == rtps::ReaderDiscoveryInfo::REMOVED_READER);
  }
  template <typename ProxyData>
  void report(const ProxyData &peer, bool is_writer, bool lost) {
    fc_id guid = id_of(peer.guid());
    if (lost) return fcPeerLost(receiver, &guid);
    const auto &user_data = peer.m_qos.m_userData.data_vec();
    fc_endpoint endpoint{};
    endpoint.topic = peer.topicName().c_str();
    endpoint.type = peer.typeName().c_str();
    endpoint.user_data = reinterpret_cast<const char *>(user_data.data());
    endpoint.user_data_size = user_data.size();
    endpoint.is_writer = is_writer;
    endpoint.reliable = peer.m_qos.m_reliability.kind == RELIABLE_RELIABILITY_QOS;
    endpoint.latched = peer.m_qos.m_durability.kind != VOLATILE_DURABILITY_QOS;
    fcPeerFound(receiver, &guid, &guid, &endpoint);
  }
  Topic *topic(const char *name, const char *type) {
    if (entity->find_type(type).empty()) entity->register_type(TypeSupport(new BytesType(type)));
    Topic *&known = topics[name];
    if (known != nullptr && known->get_type_name() != type && entity->delete_topic(known) != ReturnCode_t::RETCODE_OK) return nullptr;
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
    while (from->take_next_sample(&bytes, &info) == ReturnCode_t::RETCODE_OK) {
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
    return "Fast DDS threw an exception: check FASTRTPS_DEFAULT_PROFILES_FILE";
  }
}

const char *open_participant(const fc_config *config, void **handle, fc_id *guid) {
  return reason_from([&]() -> const char * {
    auto *factory = DomainParticipantFactory::get_instance();
    factory->load_profiles();
    DomainParticipantQos qos = factory->get_default_participant_qos();
    qos.name("/");
    qos.user_data().data_vec({config->user_data, config->user_data + std::strlen(config->user_data)});
    qos.wire_protocol().builtin.readerHistoryMemoryPolicy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    qos.wire_protocol().builtin.writerHistoryMemoryPolicy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    set_range(qos, *config);
    enlarge_sockets(qos.transport());

    auto participant = std::make_unique<Participant>();
    participant->receiver = config->receiver;
    participant->number.apply(qos.wire_protocol());
    participant->entity = factory->create_participant(config->domain, qos, participant.get(), StatusMask::none());
    if (participant->entity == nullptr) return "check FASTRTPS_DEFAULT_PROFILES_FILE and that a network interface is up";
    ParticipantNumber::note(participant->entity->guid().guidPrefix);
    participant->publisher = participant->entity->create_publisher(PUBLISHER_QOS_DEFAULT);
    participant->subscriber = participant->entity->create_subscriber(SUBSCRIBER_QOS_DEFAULT);
    if (participant->publisher == nullptr || participant->subscriber == nullptr) return "check FASTRTPS_DEFAULT_PROFILES_FILE";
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
      qos.reliable_writer_qos().times.heartbeatPeriod = Duration_t(0, 100'000'000);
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
    if (!static_cast<Endpoint *>(handle)->writer->write(&bytes, params)) return "Fast DDS refused the sample";
    *sequence = sequence_of(params.sample_identity());
    return nullptr;
  });
}

bool flush(void *handle, int64_t nanoseconds) {
  Duration_t timeout(static_cast<int32_t>(nanoseconds / 1'000'000'000), static_cast<uint32_t>(nanoseconds % 1'000'000'000));
  return static_cast<Endpoint *>(handle)->writer->wait_for_acknowledgments(timeout) == ReturnCode_t::RETCODE_OK;
}

}  // namespace

const fc_shim fc_fastdds = {open_participant, close_participant, open_endpoint, close_endpoint, matched, write_sample, flush};
