// How a Fast DDS participant reaches the network: discovery range, sockets and ports.
#ifndef FLEETCOVER_FASTDDS_NETWORK_HPP
#define FLEETCOVER_FASTDDS_NETWORK_HPP

#include <fastdds/dds/domain/qos/DomainParticipantQos.hpp>
#include <mutex>
#include <set>
#include <sstream>

#include "fastdds_versions.hpp"
#include "shim.h"

namespace fleetcover {

using eprosima::fastdds::rtps::SocketTransportDescriptor;
using eprosima::fastdds::rtps::UDPv4TransportDescriptor;

// A map leaves and arrives as one burst, and what overflows the socket must be sent again.
constexpr uint32_t socket_buffer_size = 8 << 20;
// How many processes on a host are looked for without multicast, as in ROS.
constexpr uint32_t processes_per_host = 32;

inline rtps::Locator_t locator(const std::string &address) {
  rtps::Locator_t result;
  rtps::IPLocator::setIPv4(result, address);
  return result;
}

// Applies ROS's discovery variables on top of the user's XML profile.
inline void set_range(DomainParticipantQos &qos, const fc_config &config) {
  auto &builtin = qos.wire_protocol().builtin;
  const std::string static_peers = config.text;
  if (config.range == FC_SYSTEM_DEFAULT || (config.range == FC_SUBNET && static_peers.empty())) return;

  const bool loopback = config.range == FC_LOOPBACK || config.range == FC_OFF;
  if (loopback) qos.transport().user_transports.clear();
  if (loopback || qos.transport().use_builtin_transports) {
    auto udp = std::make_shared<UDPv4TransportDescriptor>();
    udp->maxInitialPeersRange = processes_per_host;
    if (loopback) udp->interfaceWhiteList.push_back("127.0.0.1");
    qos.transport().user_transports.push_back(udp);
    qos.transport().use_builtin_transports = false;
  }
  if (config.range == FC_LOCALHOST || config.range == FC_OFF) {
    // Naming a unicast locator is what turns the default multicast one off.
    builtin.metatrafficMulticastLocatorList.clear();
    if (builtin.metatrafficUnicastLocatorList.empty()) builtin.metatrafficUnicastLocatorList.push_back(rtps::Locator_t());
  } else {
    builtin.initialPeersList.push_back(locator("239.255.0.1"));
  }
  if (config.range == FC_OFF) {
    builtin.initialPeersList.clear();
    builtin.discovery_config.discoveryProtocol = decltype(builtin.discovery_config.discoveryProtocol)::NONE;
    return;
  }
  if (config.range != FC_SUBNET) builtin.initialPeersList.push_back(locator("127.0.0.1"));
  std::istringstream addresses(static_peers);
  for (std::string address; addresses >> address;) builtin.initialPeersList.push_back(locator(address));
}

inline void enlarge_sockets(TransportConfigQos &transport) {
  auto enlarge = [](uint32_t &size) {
    if (size == 0) size = socket_buffer_size;
  };
  enlarge(transport.listen_socket_buffer_size);
  enlarge(transport.send_socket_buffer_size);
  for (const auto &descriptor : transport.user_transports) {
    if (auto socket = std::dynamic_pointer_cast<SocketTransportDescriptor>(descriptor)) {
      enlarge(socket->receiveBufferSize);
      enlarge(socket->sendBufferSize);
    }
  }
}

// A participant's number picks its ports. Before 2.10, Fast DDS never reuses one, so the later participants
// of a process fall outside the ports that peers probe. This reuses numbers, but never a GUID.
class ParticipantNumber {
 public:
  ParticipantNumber() {
    std::lock_guard<std::mutex> lock(mutex);
    while (!in_use.insert(number).second) number++;
  }
  ~ParticipantNumber() {
    std::lock_guard<std::mutex> lock(mutex);
    if (!retired) in_use.erase(number);
  }
  // Fast DDS 3 keeps the number of a participant that it failed to create.
  void retire() { retired = true; }
  void apply(WireProtocolConfigQos &protocol) const {
    std::lock_guard<std::mutex> lock(mutex);
    if (protocol.participant_id >= 0 || last_prefix == rtps::GuidPrefix_t::unknown()) return;
    protocol.participant_id = number;
    // The first eight bytes name the vendor, host and process.
    for (int i = 8; i < 12 && ++last_prefix.value[i] == 0; i++) continue;
    protocol.prefix = last_prefix;
  }
  static void note(const rtps::GuidPrefix_t &prefix) {
    std::lock_guard<std::mutex> lock(mutex);
    if (last_prefix == rtps::GuidPrefix_t::unknown()) last_prefix = prefix;
  }

 private:
  int32_t number = 0;
  bool retired = false;
  static inline std::mutex mutex;
  static inline std::set<int32_t> in_use;
  static inline rtps::GuidPrefix_t last_prefix;
};

}  // namespace fleetcover

#endif
