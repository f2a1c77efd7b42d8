#include "subjects/eiger_state.hpp"

#include <fmt/format.h>

#include <vector>

namespace lockstep::subjects {
namespace {

using PlainEiger = EigerState<Plain>;

/// A transaction writes the name that the mapping gives it. The value of a slot is one more than the slot.
std::string eiger_value(const PlainEiger& state, int value) {
  for (int c = 0; c < EigerRoom::clients; ++c) {
    const PlainEiger::Client& client = state.clients[c];
    if (client.first_slot < value && value <= client.end_slot) {
      return fmt::format("\"c{}.t{}\"", c, value - client.first_slot);
    }
  }
  return "null";
}

/// The keys of a set, each written by `pattern`.
std::string eiger_keys(int set, const std::string& pattern) {
  std::vector<std::string> keys;
  for (int k = 0; k < EigerRoom::keys; ++k) {
    if ((set >> k & 1) != 0) keys.push_back(fmt::format(fmt::runtime(pattern), k));
  }
  return fmt::to_string(fmt::join(keys, ","));
}

std::string eiger_detail(const Transition<PlainEiger>& step) {
  const std::string_view action = step.move.action;
  const int c = step.move.indices[0];
  const int k = step.move.indices[1];
  const PlainEiger::Client& client = step.after.clients[c];
  if (action == "cl_read_invoke") return fmt::format("{}  gst {}", eiger_keys(k, "k{}"), client.gst);
  if (action == "cl_write_invoke") {
    return fmt::format("{} = {}", eiger_keys(k, "k{}"), eiger_value(step.after, client.slot + 1));
  }
  if (action == "cl_write_commit") return fmt::format("cts {}", client.request.cts);
  if (action == "cl_read_done" || action == "cl_write_done") return "";
  const auto& reply = (action == "cl_read" ? step.before : step.after).clients[c].replies[k];
  if (action == "prepare_write") {
    return fmt::format("k{}  pending at {}, prepared at {}", k, step.after.servers[k].pending[c].since,
                       reply.clock);
  }
  if (action == "commit_write") {
    return fmt::format("k{}  lst {}{}", k, reply.lst,
                       step.move.indices[2] != 0 ? "  the version is lost" : "");
  }
  return fmt::format("k{} = {}  lst {}", k, eiger_value(step.after, reply.value), reply.lst);
}

}  // namespace

std::string describe_eiger_step(const Transition<PlainEiger>& step) {
  return fmt::format("{}\tc{}\t{}", step.move.action, step.move.indices[0], eiger_detail(step));
}

std::string eiger_event(const Transition<PlainEiger>& step) {
  const std::string_view action = step.move.action;
  const int c = step.move.indices[0];
  const int k = step.move.indices[1];
  const PlainEiger::Client& client = step.after.clients[c];
  std::string fields;
  if (action == "cl_read_invoke") {
    fields = fmt::format(R"(,"keys":[{}],"gst":{})", eiger_keys(k, R"("k{}")"), client.gst);
  } else if (action == "cl_write_invoke") {
    fields = fmt::format(R"(,"writes":{{{}}})",
                         eiger_keys(k, R"("k{}":)" + eiger_value(step.after, client.slot + 1)));
  } else if (action == "cl_write_commit") {
    fields = fmt::format(R"(,"cts":{})", client.request.cts);
  } else if (step.move.indices.size() > 1) {
    fields = fmt::format(R"(,"key":"k{}")", k);
  }
  if (action == "cl_read")
    fields += R"(,"value":)" + eiger_value(step.after, step.before.clients[c].replies[k].value);
  return fmt::format(R"({{"event":"{}","client":{}{}}})", action, c, fields);
}

void identify_eiger_state(const PlainEiger& state, EigerBounds bounds, const Permutation& keys,
                          Identity& identity) {
  for (int c = 0; c < bounds.clients; ++c) {
    const PlainEiger::Client& client = state.clients[c];
    identity.add(client.clock, client.gst, client.phase, client.slot, client.end_slot, client.request.clock,
                 client.request.gst, client.request.cts, state.model.views[c]);
  }
  for (int t = 0; t < bounds.txns; ++t) {
    const auto& commit = state.model.commits[t];
    identity.add(commit.made, commit.txn.client, commit.cts, commit.gst);
  }
  for (int place = 0; place < bounds.keys; ++place) {
    const int k = keys.from[place];
    const PlainEiger::Server& server = state.servers[k];
    identity.add(server.clock, server.lst);
    for (int c = 0; c < bounds.clients; ++c) {
      const PlainEiger::Client& client = state.clients[c];
      const auto& reply = client.replies[k];
      identity.add(server.pending[c].waiting, server.pending[c].since, client.known_lst[k], client.asked[k],
                   client.reads[k], reply.sent, reply.clock, reply.lst, reply.value);
    }
    for (int t = 0; t < bounds.txns; ++t) {
      const auto& version = server.versions[t];
      const auto& txn = state.model.commits[t].txn;
      identity.add(version.stored, version.value, version.client, version.cts, version.position,
                   version.writer_gst, txn.reads[k], txn.writes[k]);
    }
  }
}

}  // namespace lockstep::subjects
