// All that differs between Fast DDS 2.6 to 2.14 and Fast DDS 3. Each half defines the same names.
#ifndef FLEETCOVER_FASTDDS_VERSIONS_HPP
#define FLEETCOVER_FASTDDS_VERSIONS_HPP

#include <fastdds/dds/domain/DomainParticipantListener.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/qos/DataWriterQos.hpp>
#include <fastdds/dds/topic/TopicDataType.hpp>

#ifdef FLEETCOVER_FASTDDS3
#include <fastdds/config.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.hpp>
#include <fastdds/utils/IPLocator.hpp>
#define FLEETCOVER_FASTDDS_VERSION FASTDDS_VERSION_STR
#define FLEETCOVER_PROFILES_VARIABLE "FASTDDS_DEFAULT_PROFILES_FILE"
#else
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/config.h>
#include <fastrtps/utils/IPLocator.h>
#define FLEETCOVER_FASTDDS_VERSION FASTRTPS_VERSION_STR
#define FLEETCOVER_PROFILES_VARIABLE "FASTRTPS_DEFAULT_PROFILES_FILE"
#endif

namespace fleetcover {

using namespace eprosima::fastdds::dds;

// What discovery says of a reader or writer, for as long as the callback lasts.
struct Discovered {
  const char *topic, *type;
  const UserDataQosPolicy &user_data;
  ReliabilityQosPolicyKind reliability;
  DurabilityQosPolicyKind durability;
};

#ifdef FLEETCOVER_FASTDDS3

namespace rtps = eprosima::fastdds::rtps;

inline bool succeeded(ReturnCode_t code) { return code == RETCODE_OK; }
inline bool write(DataWriter &writer, void *data, rtps::WriteParams &params) { return succeeded(writer.write(data, params)); }
inline Duration_t &heartbeat_period(DataWriterQos &qos) { return qos.reliable_writer_qos().times.heartbeat_period; }

// A keyless type, whose Sample reads and writes its own payload.
template <typename Sample>
struct KeylessType : TopicDataType {
  KeylessType(const char *name, uint32_t first_allocation) {
    set_name(name);
    max_serialized_type_size = first_allocation;
  }
  bool serialize(const void *const data, rtps::SerializedPayload_t &payload, DataRepresentationId_t) override {
    return static_cast<const Sample *>(data)->copy_to(payload);
  }
  bool deserialize(rtps::SerializedPayload_t &payload, void *data) override { return static_cast<Sample *>(data)->copy_from(payload); }
  uint32_t calculate_serialized_size(const void *const data, DataRepresentationId_t) override {
    return static_cast<const Sample *>(data)->outgoing_size;
  }
  void *create_data() override { return new Sample; }
  void delete_data(void *data) override { delete static_cast<Sample *>(data); }
  bool compute_key(rtps::SerializedPayload_t &, rtps::InstanceHandle_t &, bool) override { return false; }
  bool compute_key(const void *const, rtps::InstanceHandle_t &, bool) override { return false; }
};

struct DiscoveryListener : DomainParticipantListener {
  virtual void report(const rtps::GUID_t &, const Discovered &, bool is_writer, bool lost) = 0;

  void on_data_writer_discovery(DomainParticipant *, rtps::WriterDiscoveryStatus status, const PublicationBuiltinTopicData &peer,
                                bool &ignore) override {
    ignore = false;
    report(peer.guid, describe(peer), true, status == rtps::WriterDiscoveryStatus::REMOVED_WRITER);
  }
  void on_data_reader_discovery(DomainParticipant *, rtps::ReaderDiscoveryStatus status, const SubscriptionBuiltinTopicData &peer,
                                bool &ignore) override {
    ignore = false;
    report(peer.guid, describe(peer), false, status == rtps::ReaderDiscoveryStatus::REMOVED_READER);
  }
  template <typename Data>
  static Discovered describe(const Data &peer) {
    return {peer.topic_name.c_str(), peer.type_name.c_str(), peer.user_data, peer.reliability.kind, peer.durability.kind};
  }
};

#else

namespace rtps = eprosima::fastrtps::rtps;
using eprosima::fastrtps::Duration_t;
using eprosima::fastrtps::types::ReturnCode_t;

inline bool succeeded(ReturnCode_t code) { return code == ReturnCode_t::RETCODE_OK; }
inline bool write(DataWriter &writer, void *data, rtps::WriteParams &params) { return writer.write(data, params); }
inline Duration_t &heartbeat_period(DataWriterQos &qos) { return qos.reliable_writer_qos().times.heartbeatPeriod; }

template <typename Sample>
struct KeylessType : TopicDataType {
  KeylessType(const char *name, uint32_t first_allocation) {
    setName(name);
    m_typeSize = first_allocation;
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }
  bool serialize(void *data, rtps::SerializedPayload_t *payload) override { return static_cast<Sample *>(data)->copy_to(*payload); }
  bool deserialize(rtps::SerializedPayload_t *payload, void *data) override { return static_cast<Sample *>(data)->copy_from(*payload); }
  std::function<uint32_t()> getSerializedSizeProvider(void *data) override {
    return [data] { return static_cast<Sample *>(data)->outgoing_size; };
  }
  void *createData() override { return new Sample; }
  void deleteData(void *data) override { delete static_cast<Sample *>(data); }
  bool getKey(void *, rtps::InstanceHandle_t *, bool) override { return false; }
};

struct DiscoveryListener : DomainParticipantListener {
  virtual void report(const rtps::GUID_t &, const Discovered &, bool is_writer, bool lost) = 0;

  void on_publisher_discovery(DomainParticipant *, rtps::WriterDiscoveryInfo &&event) override {
    report(event.info.guid(), describe(event.info), true, event.status == rtps::WriterDiscoveryInfo::REMOVED_WRITER);
  }
  void on_subscriber_discovery(DomainParticipant *, rtps::ReaderDiscoveryInfo &&event) override {
    report(event.info.guid(), describe(event.info), false, event.status == rtps::ReaderDiscoveryInfo::REMOVED_READER);
  }
  template <typename Data>
  static Discovered describe(const Data &peer) {
    return {peer.topicName().c_str(), peer.typeName().c_str(), peer.m_qos.m_userData, peer.m_qos.m_reliability.kind,
            peer.m_qos.m_durability.kind};
  }
};

#endif

}  // namespace fleetcover

#endif
