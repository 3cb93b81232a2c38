// The peer on Cyclone DDS, with types from idlc. It calls services as rmw_cyclonedds_cpp does.
#include <dds/dds.h>

#include <cstring>
#include <list>
#include <stdexcept>

#include "peer.hpp"
#include "ros.h"

namespace {

char map_frame[] = "map";
constexpr uint64_t client_id = 0x1122334455667788;
constexpr char client_user_data[] = "clientid=peer;";

dds_return_t checked(dds_return_t result) {
  if (result == DDS_RETCODE_NOT_ALLOWED_BY_SECURITY) throw Refusal(dds_strretcode(result));
  if (result < 0) throw std::runtime_error(dds_strretcode(result));
  return result;
}

using Qos = std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)>;

Qos reliable(dds_durability_kind_t durability) {
  Qos qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(qos.get(), DDS_RELIABILITY_RELIABLE, DDS_INFINITY);
  dds_qset_durability(qos.get(), durability);
  return qos;
}

Qos participant_qos() {
  Qos qos(dds_create_qos(), dds_delete_qos);
  if (keys_folder().empty()) return qos;
  const std::string folder = "file:" + keys_folder();
  const std::pair<std::string, std::string> properties[] = {
      {"auth.identity_ca", folder + "/identity_ca.cert.pem"},
      {"auth.identity_certificate", folder + "/cert.pem"},
      {"auth.private_key", folder + "/key.pem"},
      {"access.permissions_ca", folder + "/permissions_ca.cert.pem"},
      {"access.governance", folder + "/governance.p7s"},
      {"access.permissions", folder + "/permissions.p7s"},
      {"auth.library.path", "dds_security_auth"},
      {"auth.library.init", "init_authentication"},
      {"auth.library.finalize", "finalize_authentication"},
      {"access.library.path", "dds_security_ac"},
      {"access.library.init", "init_access_control"},
      {"access.library.finalize", "finalize_access_control"},
      {"crypto.library.path", "dds_security_crypto"},
      {"crypto.library.init", "init_crypto"},
      {"crypto.library.finalize", "finalize_crypto"},
  };
  for (const auto& [name, value] : properties) dds_qset_prop(qos.get(), ("dds.sec." + name).c_str(), value.c_str());
  return qos;
}

// Lends the next sample, if there is one, to use.
template <class Message>
void take(dds_entity_t reader, const std::function<void(const Message&)>& use) {
  void* sample = nullptr;
  dds_sample_info_t info;
  if (dds_take(reader, &sample, &info, 1, 1) <= 0) return;
  if (info.valid_data) use(*static_cast<Message*>(sample));
  dds_return_loan(reader, &sample, 1);
}

void on_path(dds_entity_t reader, void* topic) {
  take<nav_msgs_msg_dds__Path_>(reader, [&](const auto& path) {
    std::vector<FlatPose> poses;
    for (uint32_t i = 0; i < path.poses._length; i++) {
      const parts_Pose& pose = path.poses._buffer[i].pose;
      poses.push_back({pose.position.x, pose.position.y, pose.orientation.z, pose.orientation.w});
    }
    print_path(*static_cast<std::string*>(topic), path.header.frame_id, poses);
  });
}

parts_Pose pose(const FlatPose& flat) { return {{flat.x, flat.y, 0}, {0, 0, flat.qz, flat.qw}}; }

template <class Sequence, class Element>
void lend(Sequence& sequence, std::vector<Element>& elements) {
  sequence._buffer = elements.data();
  sequence._length = sequence._maximum = elements.size();
}

class CyclonePeer : public Peer {
 public:
  ~CyclonePeer() override { dds_delete(participant_); }

  void publish_map(Map map) override {
    nav_msgs_msg_dds__OccupancyGrid_ grid{};
    grid.header.frame_id = map_frame;
    grid.info = {{}, map.resolution, map.width, map.height, pose({map.origin_x, map.origin_y, 0, 1})};
    lend(grid.data, map.cells);
    publish("rt/map", nav_msgs_msg_dds__OccupancyGrid__desc, &grid);
  }

  void publish_poses(const std::vector<FlatPose>& flat) override {
    std::vector<parts_Pose> poses;
    for (const FlatPose& each : flat) poses.push_back(pose(each));
    geometry_msgs_msg_dds__PoseArray_ array{};
    array.header.frame_id = map_frame;
    lend(array.poses, poses);
    publish("rt/robot_poses", geometry_msgs_msg_dds__PoseArray__desc, &array);
  }

  void publish_text(const std::string& name, const std::string& text) override {
    std_msgs_msg_dds__String_ message{const_cast<char*>(text.c_str())};
    publish("rt" + name, std_msgs_msg_dds__String__desc, &message);
  }

  void listen(const std::string& name) override {
    dds_listener_t* listener = dds_create_listener(&topics_.emplace_back(name));
    dds_lset_data_available(listener, on_path);
    checked(dds_create_reader(participant_, topic("rt" + name, nav_msgs_msg_dds__Path__desc),
                              reliable(DDS_DURABILITY_TRANSIENT_LOCAL).get(), listener));
    dds_delete_listener(listener);
  }

  double get_double(const std::string& service, const std::string& parameter) override {
    std::vector<char*> names{const_cast<char*>(parameter.c_str())};
    rcl_interfaces_srv_dds__GetParameters_Request_ request{};
    lend(request.names, names);
    double value = 0;
    call<rcl_interfaces_srv_dds__GetParameters_Response_>(
        service, request, rcl_interfaces_srv_dds__GetParameters_Request__desc,
        rcl_interfaces_srv_dds__GetParameters_Response__desc, [&](const auto& response) {
          if (response.values._length != 1) throw std::runtime_error("the reply does not hold one value");
          value = response.values._buffer[0].double_value;
        });
    return value;
  }

  TriggerReply trigger(const std::string& service) override {
    TriggerReply reply;
    call<std_srvs_srv_dds__Trigger_Response_>(
        service, std_srvs_srv_dds__Trigger_Request_{}, std_srvs_srv_dds__Trigger_Request__desc,
        std_srvs_srv_dds__Trigger_Response__desc,
        [&](const auto& response) { reply = {response.success, response.message}; });
    return reply;
  }

 private:
  dds_entity_t topic(const std::string& name, const dds_topic_descriptor_t& type) {
    return checked(dds_create_topic(participant_, &type, name.c_str(), nullptr, nullptr));
  }

  void publish(const std::string& name, const dds_topic_descriptor_t& type, const void* message) {
    Qos qos = reliable(DDS_DURABILITY_TRANSIENT_LOCAL);
    checked(dds_write(checked(dds_create_writer(participant_, topic(name, type), qos.get(), nullptr)), message));
  }

  template <class Response, class Request>
  void call(const std::string& service, Request request, const dds_topic_descriptor_t& request_type,
            const dds_topic_descriptor_t& response_type, const std::function<void(const Response&)>& use) {
    Qos qos = reliable(DDS_DURABILITY_VOLATILE);
    dds_qset_userdata(qos.get(), client_user_data, std::strlen(client_user_data));
    dds_entity_t replies =
        checked(dds_create_reader(participant_, topic("rr" + service + "Reply", response_type), qos.get(), nullptr));
    dds_entity_t requests =
        checked(dds_create_writer(participant_, topic("rq" + service + "Request", request_type), qos.get(), nullptr));
    wait_until([&] { return server_is_ready(requests, replies); });
    request.client = client_id;
    request.sequence_number = ++sequence_number_;
    checked(dds_write(requests, &request));
    bool answered = false;
    wait_until([&] {
      take<Response>(replies, [&](const Response& response) {
        answered = response.client == client_id && response.sequence_number == sequence_number_;
        if (answered) use(response);
      });
      return answered;
    });
  }

  static bool server_is_ready(dds_entity_t requests, dds_entity_t replies) {
    return dds_get_matched_subscriptions(requests, nullptr, 0) > 0 && dds_get_matched_publications(replies, nullptr, 0) > 0;
  }

  std::list<std::string> topics_;
  int64_t sequence_number_ = 0;
  dds_entity_t participant_ = checked(dds_create_participant(domain_id(), participant_qos().get(), nullptr));
};

}  // namespace

std::unique_ptr<Peer> make_peer() { return std::make_unique<CyclonePeer>(); }
