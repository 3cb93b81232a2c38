// The peer on Fast DDS, with types from fastddsgen. It calls services as rmw_fastrtps_cpp does.
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/DataReaderListener.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <list>
#include <stdexcept>

#include "peer.hpp"
#include "rosPubSubTypes.h"

using namespace eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;

namespace {

template <class T>
T* checked(T* entity) {
  if (!entity) throw Refusal("Fast DDS could not create an entity");
  return entity;
}

template <class Qos>
Qos reliable(DurabilityQosPolicyKind durability) {
  Qos qos;
  qos.reliability().kind = RELIABLE_RELIABILITY_QOS;
  qos.durability().kind = durability;
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

DomainParticipantQos participant_qos() {
  DomainParticipantFactory::get_instance()->load_profiles();
  DomainParticipantQos qos = DomainParticipantFactory::get_instance()->get_default_participant_qos();
  if (keys_folder().empty()) return qos;
  const std::string folder = "file://" + keys_folder();
  const std::pair<std::string, std::string> properties[] = {
      {"auth.plugin", "builtin.PKI-DH"},
      {"auth.builtin.PKI-DH.identity_ca", folder + "/identity_ca.cert.pem"},
      {"auth.builtin.PKI-DH.identity_certificate", folder + "/cert.pem"},
      {"auth.builtin.PKI-DH.private_key", folder + "/key.pem"},
      {"access.plugin", "builtin.Access-Permissions"},
      {"access.builtin.Access-Permissions.permissions_ca", folder + "/permissions_ca.cert.pem"},
      {"access.builtin.Access-Permissions.governance", folder + "/governance.p7s"},
      {"access.builtin.Access-Permissions.permissions", folder + "/permissions.p7s"},
      {"crypto.plugin", "builtin.AES-GCM-GMAC"},
  };
  for (const auto& [name, value] : properties) qos.properties().properties().emplace_back("dds.sec." + name, value);
  return qos;
}

struct PathPrinter : DataReaderListener {
  std::string topic;

  void on_data_available(DataReader* reader) override {
    nav_msgs::msg::dds_::Path_ path;
    for (SampleInfo info; reader->take_next_sample(&path, &info) == ReturnCode_t::RETCODE_OK;) {
      if (!info.valid_data) continue;
      std::vector<FlatPose> poses;
      for (const parts::PoseStamped& stamped : path.poses()) {
        const parts::Pose& pose = stamped.pose();
        poses.push_back({pose.position().x(), pose.position().y(), pose.orientation().z(), pose.orientation().w()});
      }
      print_path(topic, path.header().frame_id(), poses);
    }
  }
};

class FastDdsPeer : public Peer {
 public:
  ~FastDdsPeer() override {
    participant_->delete_contained_entities();
    DomainParticipantFactory::get_instance()->delete_participant(participant_);
  }

  void publish_map(Map map) override {
    nav_msgs::msg::dds_::OccupancyGrid_ grid;
    grid.header().frame_id("map");
    grid.info().width(map.width);
    grid.info().height(map.height);
    grid.info().resolution(map.resolution);
    grid.info().origin(pose({map.origin_x, map.origin_y, 0, 1}));
    grid.data(std::move(map.cells));
    writer<nav_msgs::msg::dds_::OccupancyGrid_PubSubType>("rt/map", TRANSIENT_LOCAL_DURABILITY_QOS)->write(&grid);
  }

  void publish_poses(const std::vector<FlatPose>& poses) override {
    geometry_msgs::msg::dds_::PoseArray_ array;
    array.header().frame_id("map");
    for (const FlatPose& each : poses) array.poses().push_back(pose(each));
    writer<geometry_msgs::msg::dds_::PoseArray_PubSubType>("rt/robot_poses", TRANSIENT_LOCAL_DURABILITY_QOS)->write(&array);
  }

  void publish_text(const std::string& topic, const std::string& text) override {
    std_msgs::msg::dds_::String_ message;
    message.data(text);
    writer<std_msgs::msg::dds_::String_PubSubType>("rt" + topic, TRANSIENT_LOCAL_DURABILITY_QOS)->write(&message);
  }

  void listen(const std::string& topic) override {
    PathPrinter& printer = printers_.emplace_back();
    printer.topic = topic;
    reader<nav_msgs::msg::dds_::Path_PubSubType>("rt" + topic, TRANSIENT_LOCAL_DURABILITY_QOS, &printer);
  }

  double get_double(const std::string& service, const std::string& parameter) override {
    using namespace rcl_interfaces::srv::dds_;
    GetParameters_Request_ request;
    GetParameters_Response_ response;
    request.names({parameter});
    call<GetParameters_Request_PubSubType, GetParameters_Response_PubSubType>(service, &request, &response);
    return response.values().at(0).double_value();
  }

  TriggerReply trigger(const std::string& service) override {
    using namespace std_srvs::srv::dds_;
    Trigger_Request_ request;
    Trigger_Response_ response;
    call<Trigger_Request_PubSubType, Trigger_Response_PubSubType>(service, &request, &response);
    return {response.success(), response.message()};
  }

 private:
  static parts::Pose pose(const FlatPose& flat) {
    parts::Pose pose;
    pose.position().x(flat.x);
    pose.position().y(flat.y);
    pose.orientation().z(flat.qz);
    pose.orientation().w(flat.qw);
    return pose;
  }

  template <class Type>
  Topic* topic(const std::string& name) {
    TypeSupport type(new Type);
    type->auto_fill_type_object(false);
    type->auto_fill_type_information(false);
    if (participant_->find_type(type.get_type_name()).empty()) type.register_type(participant_);
    return checked(participant_->create_topic(name, type.get_type_name(), TOPIC_QOS_DEFAULT));
  }

  template <class Type>
  DataWriter* writer(const std::string& name, DurabilityQosPolicyKind durability) {
    return checked(publisher_->create_datawriter(topic<Type>(name), reliable<DataWriterQos>(durability)));
  }

  template <class Type>
  DataReader* reader(const std::string& name, DurabilityQosPolicyKind durability, DataReaderListener* listener = nullptr) {
    return checked(subscriber_->create_datareader(topic<Type>(name), reliable<DataReaderQos>(durability), listener));
  }

  // The request names the reader that wants the reply, and a reply that does not name it back is not ours.
  template <class RequestType, class ResponseType>
  void call(const std::string& service, void* request, void* response) {
    DataReader* replies = reader<ResponseType>("rr" + service + "Reply", VOLATILE_DURABILITY_QOS);
    DataWriter* requests = writer<RequestType>("rq" + service + "Request", VOLATILE_DURABILITY_QOS);
    wait_until([&] {
      PublicationMatchedStatus readers;
      SubscriptionMatchedStatus writers;
      requests->get_publication_matched_status(readers);
      replies->get_subscription_matched_status(writers);
      return readers.current_count > 0 && writers.current_count > 0;
    });
    rtps::WriteParams params;
    params.related_sample_identity().writer_guid() = replies->guid();
    requests->write(request, params);
    wait_until([&] {
      SampleInfo info;
      if (replies->take_next_sample(response, &info) != ReturnCode_t::RETCODE_OK || !info.valid_data) return false;
      const rtps::SampleIdentity& answered = info.related_sample_identity;
      return (answered.writer_guid() == replies->guid() || answered.writer_guid() == requests->guid()) &&
             answered.sequence_number() == params.sample_identity().sequence_number();
    });
  }

  std::list<PathPrinter> printers_;
  DomainParticipant* participant_ =
      checked(DomainParticipantFactory::get_instance()->create_participant(domain_id(), participant_qos()));
  Publisher* publisher_ = checked(participant_->create_publisher(PUBLISHER_QOS_DEFAULT));
  Subscriber* subscriber_ = checked(participant_->create_subscriber(SUBSCRIBER_QOS_DEFAULT));
};

}  // namespace

std::unique_ptr<Peer> make_peer() { return std::make_unique<FastDdsPeer>(); }
