// A model of a lease, and a mapping from one lock service's log to it. Linking the library gives the
// program every command of lockstep; README.md beside this file shows them at work.

#include <cstdint>
#include <map>
#include <optional>
#include <variant>

#include "lockstep/main.hpp"
#include "lockstep/mapping/typed_mapping.hpp"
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

}  // namespace lease

int main(int argc, char** argv) {
  lockstep::Catalog catalog;
  catalog.add(lockstep::model_entry<lease::Model>());
  catalog.add(
      lockstep::mapping_entry<lease::LockService>("lock-service", "The log of a lock service", "lease"));
  return lockstep::main(argc, argv, catalog);
}
