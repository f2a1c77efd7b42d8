#pragma once

#include <optional>
#include <string>
#include <vector>

#include "subjects/eiger_state.hpp"
#include "subjects/target_level.hpp"

namespace lockstep::subjects {

/// The subjects `eiger-port-plus` and `eiger-port`: every order in which the protocol's messages can arrive.
/// Each initial state shares the transactions out among the clients in another way.
template <class D>
class EigerSubject {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using State = EigerState<D>;
  static constexpr bool terminates = true;

  EigerSubject(const SubjectOptions& options, eiger::ReadRule rule)
      : bounds_{bound(options, "keys"), bound(options, "clients"), bound(options, "txns")},
        max_ts_(bound(options, "max_ts")),
        skewed_(options.settings.text("clocks") == "skewed"),
        lossy_(eiger::fault_named(options.fault) == eiger::Fault::lost_version),
        against_(options.against),
        protocol_(bounds_.keys, rule, eiger::fault_named(options.fault)) {
    if (const auto level = target_level(options)) refinement_.emplace(*level, bounds_.txns, bounds_.keys);
  }

  [[nodiscard]] std::vector<State> initial_states() const {
    std::vector<State> states;
    share_out(State{}, 0, 0, states);
    return states;
  }

  void moves(const State& state, auto& engine) const {
    for (int c = 0; c < bounds_.clients; ++c) {
      const Client& client = state.clients[c];
      engine.when(client.phase == EigerPhase::idle && client.slot < client.end_slot,
                  [&] { offer_invocations(state, c, engine); });
      engine.when(client.phase == EigerPhase::reading, [&] { offer_reading(state, c, engine); });
      engine.when(client.phase == EigerPhase::preparing, [&] { offer_preparing(state, c, engine); });
      engine.when(client.phase == EigerPhase::committing, [&] { offer_committing(state, c, engine); });
    }
  }

  /// The paper's chain of timestamps. The last two make it inductive.
  void invariants(const State& state, auto& engine) const {
    for (int k = 0; k < bounds_.keys; ++k) {
      const auto& server = state.servers[k];
      engine.require("lst-within-clock", server.lst <= server.clock);
      for (int c = 0; c < bounds_.clients; ++c) {
        const Client& client = state.clients[c];
        const auto& pending = server.pending[c];
        const auto& reply = client.replies[k];
        engine.require("gst-within-known-lst", client.gst <= client.known_lst[k]);
        engine.require("known-lst-within-lst", client.known_lst[k] <= server.lst);
        engine.require("lst-within-pending", implies(pending.waiting, server.lst <= pending.since));
        engine.require("sent-lst-in-between",
                       implies(reply.sent && client.phase != EigerPhase::preparing,
                               client.known_lst[k] <= reply.lst && reply.lst <= server.lst));
        engine.require("idle-without-replies", implies(client.phase == EigerPhase::idle, !reply.sent));
      }
    }
  }

  [[nodiscard]] const auto& abstract(const State& state) const { return state.model; }

  void correspondence(const State& state, auto& engine) const {
    for (int c = 0; c < bounds_.clients; ++c)
      engine.require("views", state.model.views[c] == state.clients[c].gst);
    for (int t = 0; t < bounds_.txns; ++t) {
      const auto& commit = state.model.commits[t];
      Bool decided(false);
      for (int c = 0; c < bounds_.clients; ++c) {
        const Client& client = state.clients[c];
        const Bool finished = client.first_slot <= Int(t) && Int(t) < client.slot;
        decided = decided || finished || (client.slot == Int(t) && client.phase == EigerPhase::committing);
      }
      engine.require("commits", commit.made == decided);
      for (int k = 0; k < bounds_.keys; ++k) {
        const auto& version = state.servers[k].versions[t];
        engine.require("versions",
                       implies(version.stored, commit.txn.writes[k] && commit.cts == version.cts &&
                                                   commit.txn.client == version.client));
      }
    }
  }

  void name_cells(const State& state, auto& names) const {
    for (int k = 0; k < bounds_.keys; ++k) {
      const std::string server = "k" + std::to_string(k);
      names.add(server + ".clock", state.servers[k].clock);
      names.add(server + ".lst", state.servers[k].lst);
      for (int c = 0; c < bounds_.clients; ++c) {
        const std::string client = "c" + std::to_string(c);
        const std::string both = std::string(client).append(".").append(server);
        names.add(both + ".waiting", state.servers[k].pending[c].waiting);
        names.add(both + ".pending_since", state.servers[k].pending[c].since);
        names.add(both + ".known_lst", state.clients[c].known_lst[k]);
        names.add(both + ".replied", state.clients[c].replies[k].sent);
        names.add(both + ".replied_lst", state.clients[c].replies[k].lst);
        names.add(client + ".clock", state.clients[c].clock);
        names.add(client + ".gst", state.clients[c].gst);
      }
    }
  }

  // On plain values only.

  [[nodiscard]] std::vector<int> symmetric_sets() const { return {bounds_.keys}; }
  void identify(const State& state, Renaming renaming, Identity& identity) const {
    identify_eiger_state(state, bounds_, renaming[0], identity);
  }
  [[nodiscard]] std::string describe(const Transition<State>& step) const {
    return describe_eiger_step(step);
  }
  [[nodiscard]] Trace trace(const Run<State>& run) const {
    Trace trace{.model = against_, .mapping = "eiger-port-plus"};
    for (const Transition<State>& step : run) trace.lines.push_back(eiger_event(step));
    return trace;
  }

 private:
  using Client = typename State::Client;
  using Refinement = EigerRefinement<D>;

  void share_out(State state, int c, int first, std::vector<State>& states) const {
    if (c == bounds_.clients) {
      if (first == bounds_.txns) states.push_back(state);
      return;
    }
    state.clients[c].first_slot = state.clients[c].slot = Int(first);
    for (int end = first; end <= bounds_.txns; ++end) {
      state.clients[c].end_slot = Int(end);
      share_out(state, c + 1, end, states);
    }
  }

  /// Calls `body(clock)` with the clock that a node may have got to, as by work for others, before its event.
  void with_clock(const Int& clock, auto& engine, auto&& body) const {
    if (!skewed_) return body(clock);
    engine.any_timestamp(max_ts_,
                         [&](const Int& ts) { engine.when(ts > clock, [&] { body(Int(ts - Int(1))); }); });
  }

  void with_slot(const Client& client, auto& engine, auto&& body) const {
    for (int t = 0; t < bounds_.txns; ++t) engine.when(client.slot == Int(t), [&] { body(t); });
  }

  static Bool any(const auto& items, const auto& holds) {
    Bool some(false);
    for (const auto& item : items) some = some || holds(item);
    return some;
  }
  static Bool all_answered(const Client& client) {
    return !any(client.asked, [](const Bool& asked) { return asked; });
  }

  static void finish(Client& client) {
    client.phase = EigerPhase::idle;
    client.slot = client.slot + Int(1);
    client.request = {};
    client.replies = {};
    client.reads = {};
  }

  void offer_invocations(const State& state, int c, auto& engine) const {
    with_clock(state.clients[c].clock, engine, [&](const Int& clock) {
      for (int keys = 1; keys < 1 << bounds_.keys; ++keys) {
        const auto start = [&](State& next, EigerPhase phase) -> Client& {
          Client& client = next.clients[c];
          client.clock = clock;
          client.phase = phase;
          for (int k = 0; k < bounds_.keys; ++k) client.asked[k] = Bool((keys >> k & 1) != 0);
          return client;
        };
        engine.move("cl_read_invoke", {c, keys}, Bool(true), [&](State& next) {
          Client& client = start(next, EigerPhase::reading);
          client.request = protocol_.cl_read_invoke(client);
          if (refinement_) refinement_->extend_view(next.model, c, client.request.gst, engine);
        });
        engine.move("cl_write_invoke", {c, keys}, Bool(true), [&](State& next) {
          Client& client = start(next, EigerPhase::preparing);
          client.request = protocol_.cl_write_invoke(client);
        });
      }
    });
  }

  /// A server takes the client's request, and `handle(server)` gives its reply.
  void offer_delivery(const State& state, std::string_view action, std::initializer_list<int> indices,
                      auto& engine, auto&& handle) const {
    const int c = indices.begin()[0];
    const int k = indices.begin()[1];
    engine.when(state.clients[c].asked[k], [&] {
      with_clock(state.servers[k].clock, engine, [&](const Int& clock) {
        engine.move(action, indices, Bool(true), [&](State& next) {
          next.servers[k].clock = clock;
          next.clients[c].asked[k] = Bool(false);
          next.clients[c].replies[k] = handle(next.servers[k]);
        });
      });
    });
  }

  void offer_reading(const State& state, int c, auto& engine) const {
    const Client& client = state.clients[c];
    for (int k = 0; k < bounds_.keys; ++k) {
      offer_delivery(state, "register_read", {c, k}, engine,
                     [&](auto& server) { return protocol_.register_read(server, c, client.request); });
      engine.move("cl_read", {c, k}, client.replies[k].sent, [&](State& next) {
        protocol_.cl_read(next.clients[c], k, client.replies[k]);
        next.clients[c].reads[k] = Refinement::Store::initial() + client.replies[k].value;
        next.clients[c].replies[k] = {};
      });
    }
    const Bool all_read =
        all_answered(client) && !any(client.replies, [](const auto& reply) { return reply.sent; });
    with_slot(client, engine, [&](int t) {
      engine.move("cl_read_done", {c}, all_read, [&](State& next) {
        protocol_.cl_read_done(next.clients[c]);
        finish(next.clients[c]);
        const typename Refinement::Commit commit{Bool(true), {Int(c), client.reads}, Int(0), client.gst};
        if (refinement_) refinement_->commit(next.model, t, commit, engine);
      });
    });
  }

  void offer_preparing(const State& state, int c, auto& engine) const {
    const Client& client = state.clients[c];
    for (int k = 0; k < bounds_.keys; ++k) {
      offer_delivery(state, "prepare_write", {c, k}, engine,
                     [&](auto& server) { return protocol_.prepare_write(server, c, client.request); });
    }
    with_slot(client, engine, [&](int t) {
      engine.move("cl_write_commit", {c}, all_answered(client), [&](State& next) {
        Client& after = next.clients[c];
        after.request = protocol_.cl_write_commit(after, client.replies);
        after.phase = EigerPhase::committing;
        for (int k = 0; k < bounds_.keys; ++k) after.asked[k] = client.replies[k].sent;
        after.replies = {};
        const typename Refinement::Commit commit{
            Bool(true), {.client = Int(c), .writes = after.asked}, after.request.cts, client.gst};
        if (refinement_) refinement_->commit(next.model, t, commit, engine);
      });
    });
  }

  void offer_committing(const State& state, int c, auto& engine) const {
    const Client& client = state.clients[c];
    with_slot(client, engine, [&](int t) {
      for (int k = 0; k < bounds_.keys; ++k) {
        for (int lose = 0; lose <= (lossy_ ? 1 : 0); ++lose) {
          offer_delivery(state, "commit_write", {c, k, lose}, engine, [&](auto& server) {
            return protocol_.commit_write(server, c, client.request, Int(t + 1), server.versions[t],
                                          lose != 0);
          });
        }
      }
    });
    engine.move("cl_write_done", {c}, all_answered(client), [&](State& next) {
      protocol_.cl_write_done(next.clients[c], client.replies);
      finish(next.clients[c]);
    });
  }

  EigerBounds bounds_;
  int max_ts_;
  bool skewed_;
  bool lossy_;
  std::string against_;
  eiger::Protocol<D> protocol_;
  std::optional<Refinement> refinement_;
};

}  // namespace lockstep::subjects
