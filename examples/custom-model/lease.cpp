// A model of a lease, a mapping from one lock service's log to it, and the design of that service as a
// subject. Linking the library gives the program every command of lockstep; README.md beside this file shows
// them at work.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "lockstep/explorable.hpp"
#include "lockstep/main.hpp"
#include "lockstep/mapping/typed_mapping.hpp"
#include "lockstep/provable.hpp"
#include "lockstep/replay.hpp"

namespace lease {

using lockstep::Blame;
using lockstep::Clause;

// The model. `Int` is a plain integer when a trace is checked, and a solver's term when it is proved.

/// Nodes are numbered from 1. Each grant comes with a fencing token, above all earlier ones.
template <class Int>
struct State {
  BOOST_HANA_DEFINE_STRUCT(State, (Int, holder), (Int, expires), (Int, token));
};
inline constexpr int nobody = 0;

inline constexpr Clause is_free{
    "lease-free", Blame::engine, "nobody holds the lease, or it has expired",
    [](const auto& s, const auto& a) { return s.holder == nobody || a.now >= s.expires; }};
inline constexpr Clause token_grows{"token-grows", Blame::engine, "the token is above every earlier one",
                                    [](const auto& s, const auto& a) { return a.token > s.token; }};
inline constexpr Clause is_holder{"is-holder", Blame::engine, "the node holds the lease",
                                  [](const auto& s, const auto& a) { return s.holder == a.node; }};
inline constexpr Clause in_time{"in-time", Blame::engine, "the lease has not expired",
                                [](const auto& s, const auto& a) { return a.now < s.expires; }};

template <class Int>
struct Grant {
  BOOST_HANA_DEFINE_STRUCT(Grant, (Int, node), (Int, now), (Int, until), (Int, token));
  static constexpr std::string_view name = "grant";
  static constexpr auto guard = lockstep::clauses(is_free, token_grows);
  void update(State<Int>& s) const { s = {node, until, token}; }
};

template <class Int>
struct Renew {
  BOOST_HANA_DEFINE_STRUCT(Renew, (Int, node), (Int, now), (Int, until));
  static constexpr std::string_view name = "renew";
  static constexpr auto guard = lockstep::clauses(is_holder, in_time);
  void update(State<Int>& s) const { s.expires = until; }
};

template <class Int>
struct Release {
  BOOST_HANA_DEFINE_STRUCT(Release, (Int, node));
  static constexpr std::string_view name = "release";
  static constexpr auto guard = lockstep::clauses(is_holder);
  void update(State<Int>& s) const { s.holder = Int(nobody); }
};

using Number = std::int64_t;

struct Model {
  static constexpr std::string_view name = "lease";
  static constexpr std::string_view summary = "One lease with an expiry and fencing tokens";
  using Store = State<Number>;
  using Action = std::variant<Grant<Number>, Renew<Number>, Release<Number>>;
};

// The mapping. The service speaks of sessions where the model has nodes, and its workers log each decision
// some time after making it, with the `index` that gives the true order.

/// What the service's reports can say of the model's state.
struct Reported {
  BOOST_HANA_DEFINE_STRUCT(Reported, (std::optional<Number>, holder));
};

class LockService final : public lockstep::TypedMapping {
 public:
  LockService() : TypedMapping("/msg") {
    stutter("ping");
    on("session", [this](const Field& e) { node_of_session_[e["id"].name()] = e["node"].integer(); });
    on("acquired", [this](const Field& e) { hold(e, step(grant(e), abstraction(e))); });
    on("extended", [this](const Field& e) {
      hold(e, step(Renew<Number>{node(e["session"]), e["at"].integer(), until(e)}, abstraction(e)));
    });
    on("unlocked",
       [this](const Field& e) { hold(e, step(Release<Number>{node(e["session"])}, abstraction(e))); });
    on("handover", [this](const Field& e) {
      hold(e, step(Release<Number>{node(e["from"])}));
      hold(e, step(grant(e), abstraction(e)));
    });
    on("flushed", [this](const Field& e) { held_.release_through(e["index"].integer(), steps()); });
  }

  void finish(lockstep::StepSink& steps) override { held_.release_all(steps); }

 private:
  using Field = lockstep::Field;

  void hold(const Field& e, lockstep::StepBuilder& built) {
    held_.hold(e["index"].integer(), built.from(origin()));
  }

  [[nodiscard]] Grant<Number> grant(const Field& e) const {
    return {node(e["session"]), e["at"].integer(), until(e), e["fence"].integer()};
  }

  /// From the session that the service says owns the lock to the model's holder.
  [[nodiscard]] Reported abstraction(const Field& e) const {
    if (!e["lock"].given()) return {};
    const Field owner = e["lock"]["owner"];
    return {owner.given() ? node(owner) : nobody};
  }

  [[nodiscard]] Number node(const Field& session) const {
    const auto found = node_of_session_.find(session.name());
    if (found == node_of_session_.end())
      throw lockstep::BadInput("no session " + describe(session.name()) + " was opened");
    return found->second;
  }

  static Number until(const Field& e) {
    Number end = 0;
    if (__builtin_add_overflow(e["at"].integer(), e["ttl"].integer(), &end))
      throw lockstep::BadInput("ttl is too large");
    return end;
  }

  std::map<lockstep::Name, Number> node_of_session_;
  lockstep::HeldSteps<Number> held_;
};

// The subject: the service's design, over a domain `D` so that it can be both explored and proved. Each
// request comes at any time at all, and states the step of the model that it is.

template <class D>
class Design {
 public:
  using Int = typename D::Int;
  struct State {
    Int owner{};
    Int renewed_at{};
    Int fence{};
    Int served{};
    lease::State<Int> model{};
  };
  static constexpr bool terminates = true;

  explicit Design(const lockstep::SubjectOptions& options)
      : nodes_(static_cast<int>(options.settings.integer("nodes"))),
        requests_(static_cast<int>(options.settings.integer("requests"))),
        max_ts_(static_cast<int>(options.settings.integer("max_ts"))),
        extends_late_(options.fault == "extend-late") {
    if (options.against != Model::name) throw lockstep::BadInput("lock-design needs --against lease");
  }

  [[nodiscard]] std::vector<State> initial_states() const { return {State{}}; }

  void moves(const State& s, auto& engine) const {
    engine.when(s.served < requests_, [&] {
      for (int node = 1; node <= nodes_; ++node) {
        engine.any_timestamp(max_ts_, [&](Int now) { offer_timed(s, node, now, engine); });
        engine.move("unlocked", {node}, s.owner == node, [&](State& next) {
          next.owner = Int(nobody);
          serve(next, Release<Int>{Int(node)}, engine);
        });
      }
    });
  }

  [[nodiscard]] const auto& abstract(const State& s) const { return s.model; }

  void correspondence(const State& s, auto& engine) const {
    engine.require("holder", s.model.holder == s.owner);
    engine.require("token", s.model.token == s.fence);
    engine.require("expires", s.owner == nobody || s.model.expires == s.renewed_at + ttl);
  }

  /// The log that the service would write. Each node has one session, named by its number.
  [[nodiscard]] lockstep::Trace trace(const lockstep::Run<State>& run) const {
    const auto field = [](const char* name, Number number) {
      return std::string(",\"") + name + "\":" + std::to_string(number);
    };
    lockstep::Trace trace{.mapping = "lock-service"};
    for (int node = 1; node <= nodes_; ++node) {
      trace.lines.push_back(R"({"msg":"session")" + field("id", node) + field("node", node) + "}");
    }
    for (const auto& [before, move, after] : run) {
      trace.lines.push_back(R"({"msg":")" + std::string(move.action) + '"' + field("index", after.served) +
                            field("session", move.indices[0]) + field("at", after.renewed_at) +
                            field("ttl", ttl) + field("fence", after.fence) + "}");
    }
    return trace;
  }

 private:
  static constexpr int ttl = 5;

  void offer_timed(const State& s, int node, Int now, auto& engine) const {
    const auto expired = now >= s.renewed_at + ttl;
    const auto until = Int(now + ttl);
    engine.move("acquired", {node}, s.owner == nobody || expired, [&](State& next) {
      next.owner = Int(node);
      next.renewed_at = now;
      next.fence = s.fence + 1;
      serve(next, Grant<Int>{Int(node), now, until, next.fence}, engine);
    });
    engine.move("extended", {node}, s.owner == node && (!expired || extends_late_), [&](State& next) {
      next.renewed_at = now;
      serve(next, Renew<Int>{Int(node), now, until}, engine);
    });
  }

  /// Takes the model's step, whose guard must follow from the service's own.
  template <class Action>
  static void serve(State& next, const Action& action, auto& engine) {
    lockstep::for_each_clause<Action>(
        [&](const auto& clause) { engine.require(clause.name, clause.holds(next.model, action)); });
    action.update(next.model);
    next.served = next.served + 1;
  }

  int nodes_;
  int requests_;
  int max_ts_;
  bool extends_late_;
};

}  // namespace lease

int main(int argc, char** argv) {
  lockstep::Catalog catalog;
  catalog.add(lockstep::model_entry<lease::Model>());
  catalog.add(
      lockstep::mapping_entry<lease::LockService>("lock-service", "The log of a lock service", "lease"));
  catalog.add(lockstep::SubjectEntry{
      .name = "lock-design",
      .summary = "The design of that lock service",
      .settings = {{"nodes", "how many nodes ask for the lock", "2", {}, 1, 8},
                   {"requests", "how many requests are served", "4", {}, 1, 100},
                   {"max_ts", "requests come at times from 1 to this", "8", {}, 1, 100}},
      .faults = {{"extend-late", "the owner may extend a lease that has expired"}},
      .explorable = lockstep::explorable<lease::Design<lockstep::Plain>>(),
      .provable = lockstep::provable<lease::Design<lockstep::Term>>()});
  return lockstep::main(argc, argv, catalog);
}
