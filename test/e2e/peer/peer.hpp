// A ROS 2 peer that shares no code with fleetcover. main.cpp takes commands on standard input and
// prints what it hears on standard output; fastdds.cpp and cyclone.cpp each put it on the wire.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

struct Map {
  uint32_t width, height;
  float resolution;
  double origin_x, origin_y;
  std::vector<uint8_t> cells;
};

// A pose in the plane, with the z and w of its quaternion.
struct FlatPose {
  double x, y, qz, qw;
};

struct TriggerReply {
  bool success;
  std::string message;
};

// The library would not make a topic, reader or writer.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Peer {
 public:
  virtual ~Peer() = default;

  // These are latched.
  virtual void publish_map(Map map) = 0;
  virtual void publish_poses(const std::vector<FlatPose>& poses) = 0;
  virtual void publish_text(const std::string& topic, const std::string& text) = 0;

  // Passes each Path on the topic to print_path.
  virtual void listen(const std::string& topic) = 0;

  // Both wait for the server and then for its reply.
  virtual double get_double(const std::string& service, const std::string& parameter) = 0;
  virtual TriggerReply trigger(const std::string& service) = 0;
};

std::unique_ptr<Peer> make_peer();

// The value of ROS_DOMAIN_ID.
uint32_t domain_id();

// The value of PEER_KEYS: the folder of an SROS 2 enclave, or empty for no security.
std::string keys_folder();

// May be called from any thread.
void print_path(const std::string& topic, const std::string& frame, const std::vector<FlatPose>& poses);

// Polls until the condition holds. The test that runs the peer sets the deadline.
void wait_until(const std::function<bool()>& condition);
