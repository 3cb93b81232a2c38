// Commands, one a line:                                Lines printed:
//   map WIDTH HEIGHT RESOLUTION X Y FILE_OF_CELLS
//   poses X Y ...
//   say TOPIC WORD                                       said
//   listen TOPIC                                         path TOPIC FRAME X Y QZ QW ...
//   get SERVICE PARAMETER                                value NUMBER
//   trigger SERVICE                                      reply SUCCESS MESSAGE
//   any that the library refuses                         refused COMMAND
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "peer.hpp"

namespace {

void print_line(const std::string& line) {
  static std::mutex mutex;
  std::lock_guard<std::mutex> lock(mutex);
  std::cout << line << std::endl;
}

Map read_map(std::istream& words) {
  Map map;
  std::string path;
  words >> map.width >> map.height >> map.resolution >> map.origin_x >> map.origin_y >> std::ws;
  std::getline(words, path);
  map.cells.resize(size_t{map.width} * map.height);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(map.cells.data()), map.cells.size())) {
    throw std::runtime_error("cannot read the cells in " + path);
  }
  return map;
}

void obey(Peer& peer, const std::string& line) {
  std::istringstream words(line);
  std::string command, name, parameter;
  words >> command;
  if (command == "map") {
    peer.publish_map(read_map(words));
  } else if (command == "poses") {
    std::vector<FlatPose> poses;
    for (double x, y; words >> x >> y;) poses.push_back({x, y, 0, 1});
    peer.publish_poses(poses);
  } else if (command == "say" && words >> name >> parameter) {
    peer.publish_text(name, parameter);
    print_line("said");
  } else if (command == "listen" && words >> name) {
    peer.listen(name);
  } else if (command == "get" && words >> name >> parameter) {
    print_line("value " + std::to_string(peer.get_double(name, parameter)));
  } else if (command == "trigger" && words >> name) {
    TriggerReply reply = peer.trigger(name);
    print_line(std::string("reply ") + (reply.success ? "true " : "false ") + reply.message);
  } else {
    throw std::runtime_error("unknown command: " + line);
  }
}

}  // namespace

void print_path(const std::string& topic, const std::string& frame, const std::vector<FlatPose>& poses) {
  std::ostringstream line;
  line << std::fixed << "path " << topic << ' ' << frame;
  for (const FlatPose& pose : poses) line << ' ' << pose.x << ' ' << pose.y << ' ' << pose.qz << ' ' << pose.qw;
  print_line(line.str());
}

uint32_t domain_id() {
  const char* text = std::getenv("ROS_DOMAIN_ID");
  return text ? std::stoul(text) : 0;
}

std::string keys_folder() {
  const char* text = std::getenv("PEER_KEYS");
  return text ? text : "";
}

void wait_until(const std::function<bool()>& condition) {
  while (!condition()) std::this_thread::sleep_for(std::chrono::milliseconds(20));
}

int main() {
  try {
    std::unique_ptr<Peer> peer = make_peer();
    for (std::string line; std::getline(std::cin, line);) {
      try {
        obey(*peer, line);
      } catch (const Refusal&) {
        print_line("refused " + line);
      }
    }
  } catch (const std::exception& error) {
    std::cerr << "peer: " << error.what() << '\n';
    return 1;
  }
}
