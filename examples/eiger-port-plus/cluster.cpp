#include "eiger-port-plus/cluster.hpp"

#include <optional>
#include <utility>

#include "lockstep/hooks.hpp"
#include "lockstep/hooks/containers.hpp"

namespace example::eiger {

namespace hooks = lockstep::hooks;
using Kind = Message::Kind;

Cluster::Cluster(std::vector<std::string> keys, int clients, lockstep::eiger::ReadRule rule,
                 lockstep::eiger::Fault fault, hooks::Recorder& recorder)
    : names_(std::move(keys)),
      protocol_(names_.size(), rule, fault),
      servers_(names_.size(), {.pending = std::vector<Protocol::Pending>(clients)}),
      clients_(clients, {.known_lst = std::vector<std::int64_t>(names_.size())}),
      last_values_(names_.size()),
      recorder_(recorder) {}

std::vector<Message> Cluster::read(int client, const std::vector<int>& keys) {
  Client& self = clients_[client];
  hooks::List names;
  self.requests.clear();
  for (const int key : keys) {
    self.requests.push_back({.client = client, .key = key});
    names.add(names_[key]);
  }
  const Protocol::Request request = protocol_.cl_read_invoke(self);
  LOCKSTEP_HOOK(
      recorder_,
      hooks::Event("cl_read_invoke").with("client", client).with("keys", names).with("gst", request.gst));
  return begin_round(self, Kind::read, request);
}

std::vector<Message> Cluster::write(int client, const std::vector<int>& keys) {
  Client& self = clients_[client];
  hooks::Object writes;
  self.requests.clear();
  for (const int key : keys) {
    self.requests.push_back({.client = client, .key = key, .value = ++last_values_[key]});
    writes.add(names_[key], last_values_[key]);
  }
  const Protocol::Request request = protocol_.cl_write_invoke(self);
  LOCKSTEP_HOOK(recorder_, hooks::Event("cl_write_invoke").with("client", client).with("writes", writes));
  return begin_round(self, Kind::prepare, request);
}

std::vector<Message> Cluster::begin_round(Client& client, Kind kind, const Protocol::Request& request) {
  for (Message& message : client.requests) {
    message.kind = kind;
    message.request = request;
  }
  client.replies.assign(servers_.size(), {});
  client.awaited = client.requests.size();
  return client.requests;
}

std::vector<Message> Cluster::deliver(const Message& message) {
  if (message.kind == Kind::prepare_reply || message.kind == Kind::commit_reply)
    return take_write_reply(message);
  if (message.kind != Kind::read_reply) return {serve(message)};
  take_read(message);
  return {};
}

Message Cluster::serve(Message message) {
  Server& server = servers_[message.key];
  const auto record = [&](const char* name) {
    LOCKSTEP_HOOK(recorder_,
                  hooks::Event(name).with("client", message.client).with("key", names_[message.key]));
  };
  if (message.kind == Kind::read) {
    message.kind = Kind::read_reply;
    message.reply = protocol_.register_read(server, message.client, message.request);
    record("register_read");
  } else if (message.kind == Kind::prepare) {
    message.kind = Kind::prepare_reply;
    message.reply = protocol_.prepare_write(server, message.client, message.request);
    record("prepare_write");
  } else {
    message.kind = Kind::commit_reply;
    message.reply = protocol_.commit_write(server, message.client, message.request, message.value,
                                           server.versions.emplace_back(), message.lose);
    record("commit_write");
  }
  return message;
}

void Cluster::take_read(const Message& message) {
  Client& self = clients_[message.client];
  protocol_.cl_read(self, message.key, message.reply);
  LOCKSTEP_HOOK(recorder_,
                hooks::Event("cl_read")
                    .with("client", message.client)
                    .with("key", names_[message.key])
                    .with("value", message.reply.value == 0 ? hooks::Value() : message.reply.value));
  if (--self.awaited > 0) return;
  protocol_.cl_read_done(self);
  LOCKSTEP_HOOK(recorder_, hooks::Event("cl_read_done").with("client", message.client));
}

std::vector<Message> Cluster::take_write_reply(const Message& message) {
  Client& self = clients_[message.client];
  self.replies[message.key] = message.reply;
  if (--self.awaited > 0) return {};
  if (message.kind == Kind::commit_reply) {
    protocol_.cl_write_done(self, self.replies);
    LOCKSTEP_HOOK(recorder_, hooks::Event("cl_write_done").with("client", message.client));
    return {};
  }
  const Protocol::Request request = protocol_.cl_write_commit(self, self.replies);
  LOCKSTEP_HOOK(recorder_,
                hooks::Event("cl_write_commit").with("client", message.client).with("cts", request.cts));
  return begin_round(self, Kind::commit, request);
}

}  // namespace example::eiger
