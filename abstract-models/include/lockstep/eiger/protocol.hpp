#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "lockstep/model/logic.hpp"

// Eiger-PORT+, by Ghasemirad, Sprenger, Liu, Multazzu and Basin: "Pushing the Limit: Verified
// Performance-Optimal Causally-Consistent Database Transactions". Each transition changes one node and turns
// the messages that it takes into those that it sends. Who delivers them, and when, is left to the caller.

namespace lockstep::eiger {

enum class ReadRule : std::uint8_t {
  port_plus,
  port,  ///< the original Eiger-PORT, under which clients diverge
};

enum class Fault : std::uint8_t {
  none,
  lst_ignores_pending,
  no_own_write,
  commit_at_min,
  gst_is_max,
  arrival_order,
  lost_version,
};

struct NamedFault {
  Fault fault;
  std::string_view name;
  std::string_view summary;
};

inline constexpr std::array<NamedFault, 6> faults{{
    {Fault::lst_ignores_pending, "lst-ignores-pending", "a server's lst passes its pending writes"},
    {Fault::no_own_write, "no-own-write", "a client misses its own versions above gst"},
    {Fault::commit_at_min, "commit-at-min", "a write commits at its least prepare time"},
    {Fault::gst_is_max, "gst-is-max", "a client reads at the greatest lst that it knows"},
    {Fault::arrival_order, "arrival-order", "a server orders versions as they arrive"},
    {Fault::lost_version, "lost-version", "a server may commit a write without storing it"},
}};

/// `Fault::none` for a name that is not in `faults`.
constexpr Fault fault_named(std::string_view name) {
  for (const NamedFault& known : faults) {
    if (known.name == name) return known.fault;
  }
  return Fault::none;
}

/// The transitions over a domain `D`. Clients and keys are indices, each key has a server of its own, and the
/// value 0 is no value. The caller chooses the containers of these two kinds of node:
///
///   a client has   Int clock, gst;   known_lst, an Int for each key
///   a server has   Int clock, lst;   pending, a Pending for each client;   versions, any number of Version
template <class D>
class Protocol {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;

  /// From a client to each server of its transaction.
  struct Request {
    Int clock{};
    Int gst{};
    Int cts{};
  };
  struct Reply {
    Bool sent{};
    Int clock{};
    Int lst{};
    Int value{};
  };
  struct Pending {
    Bool waiting{};
    Int since{};
  };
  struct Version {
    Bool stored{};
    Int value{};
    Int client{};
    Int cts{};
    Int position{};    ///< with `client`, its place in the server's order
    Int writer_gst{};  ///< only the Eiger-PORT rule keeps it
  };

  Protocol(std::size_t keys, ReadRule rule, Fault fault) : keys_(keys), rule_(rule), fault_(fault) {}

  Request cl_read_invoke(auto& client) const {
    client.gst = client.known_lst[0];
    for (std::size_t key = 1; key < keys_; ++key) {
      const Int known = client.known_lst[key];
      set_if(fault_ == Fault::gst_is_max ? known > client.gst : known < client.gst, client.gst, known);
    }
    return invoke(client);
  }

  Reply register_read(auto& server, int client, const Request& request) const {
    tick(server, request.clock);
    Version chosen = newest(server, [&](const Version& version) { return version.cts <= request.gst; });
    if (rule_ == ReadRule::port) step_back(server, client, chosen);
    if (fault_ != Fault::no_own_write) {
      const Version own = newest(server, [&](const Version& version) {
        return version.client == Int(client) && version.cts > request.gst;
      });
      replace_if(own.stored, chosen, own);
    }
    return {Bool(true), server.clock, server.lst, chosen.value};
  }

  void cl_read(auto& client, std::size_t key, const Reply& reply) const {
    tick(client, reply.clock);
    client.known_lst[key] = reply.lst;
  }

  void cl_read_done(auto& client) const { tick(client, client.clock); }

  Request cl_write_invoke(auto& client) const { return invoke(client); }

  Reply prepare_write(auto& server, int client, const Request& request) const {
    server.pending[client] = {Bool(true), server.clock};
    tick(server, request.clock);
    return {.sent = Bool(true), .clock = server.clock};
  }

  /// `replies` has a Reply for each key; those of keys that are not written were not sent.
  Request cl_write_commit(auto& client, const auto& replies) const {
    Int cts(0);
    Bool first(true);
    for (const Reply& reply : replies) {
      const Bool better = fault_ == Fault::commit_at_min ? reply.clock < cts : reply.clock > cts;
      set_if(reply.sent && (first || better), cts, reply.clock);
      first = first && !reply.sent;
    }
    client.clock = cts + Int(1);
    return {client.clock, client.gst, cts};
  }

  /// Fills in `place`, an unused member of the server's versions. `lose` counts only under its fault.
  Reply commit_write(auto& server, int client, const Request& request, const Int& value, Version& place,
                     bool lose) const {
    tick(server, request.clock);
    if (!lose || fault_ != Fault::lost_version) {
      place = {.stored = Bool(true),
               .value = value,
               .client = Int(client),
               .cts = request.cts,
               .position = fault_ == Fault::arrival_order ? server.clock : request.cts,
               .writer_gst = rule_ == ReadRule::port ? request.gst : Int(0)};
    }
    server.pending[client] = {};
    server.lst = server.clock;
    if (fault_ != Fault::lst_ignores_pending) {
      for (const Pending& other : server.pending) {
        set_if(other.waiting && other.since < server.lst, server.lst, other.since);
      }
    }
    return {.sent = Bool(true), .clock = server.clock, .lst = server.lst};
  }

  void cl_write_done(auto& client, const auto& replies) const {
    Int latest(0);
    for (std::size_t key = 0; key < keys_; ++key) {
      const Reply& reply = replies[key];
      set_if(reply.sent && reply.clock > latest, latest, reply.clock);
      set_if(reply.sent, client.known_lst[key], reply.lst);
    }
    tick(client, latest);
  }

 private:
  /// Lamport's rule.
  static void tick(auto& node, Int received) {
    set_if(received > node.clock, node.clock, received);
    node.clock = node.clock + Int(1);
  }

  static Request invoke(auto& client) {
    tick(client, client.clock);
    return {.clock = client.clock, .gst = client.gst};
  }

  static Bool older(const Version& a, const Version& b) {
    return a.position < b.position || (a.position == b.position && a.client < b.client);
  }

  static void replace_if(const Bool& condition, Version& held, const Version& other) {
    set_if(condition, held.stored, other.stored);
    set_if(condition, held.value, other.value);
    set_if(condition, held.client, other.client);
    set_if(condition, held.cts, other.cts);
    set_if(condition, held.position, other.position);
    set_if(condition, held.writer_gst, other.writer_gst);
  }

  /// The initial version, which is not stored, if none is eligible.
  static Version newest(const auto& server, const auto& eligible) {
    Version best;
    for (const Version& version : server.versions) {
      if (!may(version.stored)) continue;
      replace_if(version.stored && eligible(version) && (!best.stored || older(best, version)), best,
                 version);
    }
    return best;
  }

  /// Eiger-PORT passes over a client's own version if it was written without sight of the one before it.
  static void step_back(const auto& server, int client, Version& held) {
    for (const Version& at_most_once_for_each : server.versions) {
      if (!may(at_most_once_for_each.stored)) continue;
      const Version previous = newest(server, [&](const Version& version) { return older(version, held); });
      const Bool concurrent =
          held.stored && held.client == Int(client) && previous.stored && previous.cts > held.writer_gst;
      if (!may(concurrent)) return;
      replace_if(concurrent, held, previous);
    }
  }

  std::size_t keys_;
  ReadRule rule_;
  Fault fault_;
};

}  // namespace lockstep::eiger
