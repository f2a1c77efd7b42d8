#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "lockstep/eiger/protocol.hpp"
#include "lockstep/hooks/recorder.hpp"

namespace example::eiger {

/// A domain of plain values, wide enough for long runs.
struct Wide {
  using Bool = bool;
  using Int = std::int64_t;
};
using Protocol = lockstep::eiger::Protocol<Wide>;

struct Message {
  enum class Kind { read, read_reply, prepare, prepare_reply, commit, commit_reply };
  Kind kind;
  int client;
  int key;
  Protocol::Request request;
  Protocol::Reply reply;
  std::int64_t value = 0;  ///< to be written
  bool lose = false;       ///< strikes a commit, if the fault `lost-version` is planted
};

/// Clients, and a server for each key, that share nothing but messages. Each transition is recorded as it is
/// taken. Every call returns the messages that it sends.
class Cluster {
 public:
  Cluster(std::vector<std::string> keys, int clients, lockstep::eiger::ReadRule rule,
          lockstep::eiger::Fault fault, lockstep::hooks::Recorder& recorder);

  [[nodiscard]] int keys() const { return static_cast<int>(servers_.size()); }
  [[nodiscard]] int clients() const { return static_cast<int>(clients_.size()); }
  [[nodiscard]] bool idle(int client) const { return clients_[client].awaited == 0; }

  // The client must be idle. A write gives each key its next value: 1, 2, 3 and so on.
  std::vector<Message> read(int client, const std::vector<int>& keys);
  std::vector<Message> write(int client, const std::vector<int>& keys);

  std::vector<Message> deliver(const Message& message);

 private:
  struct Server {
    std::int64_t clock = 0;
    std::int64_t lst = 0;
    std::vector<Protocol::Pending> pending;
    std::vector<Protocol::Version> versions;
  };
  struct Client {
    std::int64_t clock = 0;
    std::int64_t gst = 0;
    std::vector<std::int64_t> known_lst;
    std::vector<Message> requests;  ///< of the round that is under way
    std::vector<Protocol::Reply> replies;
    std::size_t awaited = 0;
  };

  Message serve(Message message);
  void take_read(const Message& message);
  std::vector<Message> take_write_reply(const Message& message);
  std::vector<Message> begin_round(Client& client, Message::Kind kind, const Protocol::Request& request);

  std::vector<std::string> names_;
  Protocol protocol_;
  std::vector<Server> servers_;
  std::vector<Client> clients_;
  std::vector<std::int64_t> last_values_;
  lockstep::hooks::Recorder& recorder_;
};

}  // namespace example::eiger
