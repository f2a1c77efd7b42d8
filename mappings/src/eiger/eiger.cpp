#include <fmt/core.h>

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>

#include "lockstep/mapping/builtin.hpp"
#include "lockstep/mapping/event_mapping.hpp"

namespace lockstep::detail {
namespace {

/// Eiger-PORT+ as an execution of the key-value store. A commit becomes a history event whose timestamps
/// make the model take it in the order (cts, client), under the view that its client's gst gives.
///
/// That order can explain a run only if views never lose a version, and no version turns up inside a view
/// that was already taken. The model never sees the order of events, so those two are checked here.
class EigerMapping final : public EventMapping {
 public:
  explicit EigerMapping(bool marks_sessions) : marks_sessions_(marks_sessions) {
    on("cl_read_invoke", [this](const Field& event) { read_invoke(event); });
    on("register_read", check_server_event);
    on("cl_read", [this](const Field& event) { read(event); });
    on("cl_read_done", [this](const Field& event) { read_done(event); });
    on("cl_write_invoke", [this](const Field& event) { write_invoke(event); });
    on("prepare_write", check_server_event);
    on("cl_write_commit", [this](const Field& event) { write_commit(event); });
    on("commit_write", check_server_event);
    on("cl_write_done", [](const Field& event) { client_of(event); });
  }

 private:
  enum class Phase { idle, reading, writing };
  struct Operation {
    Name key;
    std::optional<Value> value;  ///< empty until a read is answered
  };
  /// A timestamp that a transaction logged.
  struct Stamp {
    std::uint64_t ts = 0;
    std::uint64_t client = 0;
    std::uint64_t txn = 0;
    Origin origin;
  };
  struct Session {
    std::uint64_t client = 0;
    std::uint64_t txn = 0;  ///< how many it has begun
    Phase phase = Phase::idle;
    Origin invoked;
    std::vector<Operation> operations;  ///< sorted by key
    Stamp view;                         ///< its greatest gst
  };

  static std::uint64_t client_of(const Field& event) {
    const std::int64_t client = event["client"].integer();
    if (client < 0) throw BadInput(fmt::format("\"client\" must not be negative, but is {}", client));
    return client;
  }

  static void check_server_event(const Field& event) {
    client_of(event);
    static_cast<void>(event["key"].name());
  }

  static std::string name_of(std::uint64_t client, std::uint64_t txn) {
    return fmt::format("c{}.t{}", client, txn);
  }
  static std::string name_of(const Stamp& stamp) { return name_of(stamp.client, stamp.txn); }
  static std::string view_step(const Stamp& gst) {
    return fmt::format("cl_read_invoke\t{}\tgst {}", name_of(gst), gst.ts);
  }
  static std::string commit_step(const Stamp& cts) {
    return fmt::format("cl_write_commit\t{}\tcts {}", name_of(cts), cts.ts);
  }

  Stamp stamp(const Session& session, const Field& event, std::string_view field) const {
    const Timestamp ts = event[field].timestamp();
    if (ts.low != 0) throw BadInput(fmt::format("\"{}\" must be one integer, not {}", field, describe(ts)));
    return {ts.high, session.client, session.txn, origin()};
  }

  /// The client's session, which must be in the phase that this event belongs to.
  Session& session_of(const Field& event, Phase expected) {
    const std::uint64_t client = client_of(event);
    Session& session = sessions_[client];
    session.client = client;
    if (session.phase == expected) return session;
    if (expected == Phase::idle) {
      throw BadInput(
          fmt::format("client {} begins a transaction before the {} of its last, which began on line {}",
                      client, session.phase == Phase::reading ? "cl_read_done" : "cl_write_commit",
                      std::uint64_t{session.invoked.line}));
    }
    throw BadInput(fmt::format("client {} has no {} before this event", client,
                               expected == Phase::reading ? "open cl_read_invoke" : "open cl_write_invoke"));
  }

  /// Begins the transaction whose operations have been listed in the session.
  void begin(Session& session, Phase phase, std::string_view field) const {
    std::vector<Operation>& operations = session.operations;
    if (operations.empty()) throw BadInput(fmt::format("\"{}\" must name at least one key", field));
    std::ranges::sort(operations, {}, &Operation::key);
    if (const auto twice = std::ranges::adjacent_find(operations, {}, &Operation::key);
        twice != operations.end()) {
      throw BadInput(fmt::format("\"{}\" names the key {} twice", field, describe(twice->key)));
    }
    session.phase = phase;
    session.invoked = origin();
    ++session.txn;
  }

  void read_invoke(const Field& event) {
    Session& session = session_of(event, Phase::idle);
    for (const Json& key : event["keys"].items())
      session.operations.push_back({decode_name(key, "keys"), {}});
    begin(session, Phase::reading, "keys");
    const Stamp gst = stamp(session, event, "gst");
    if (gst.ts < session.view.ts) check_view_extends(session, gst);
    if (gst.ts > session.view.ts) session.view = gst;
    if (gst.ts > widest_view_.ts) widest_view_ = gst;
  }

  void read(const Field& event) {
    Session& session = session_of(event, Phase::reading);
    const Name key = event["key"].name();
    const auto asked = std::ranges::lower_bound(session.operations, key, {}, &Operation::key);
    if (asked == session.operations.end() || asked->key != key || asked->value) {
      throw BadInput(fmt::format("client {} is not waiting for the key {}; its read began on line {}",
                                 session.client, describe(key), std::uint64_t{session.invoked.line}));
    }
    asked->value = decode_value(event["value"].json());
  }

  void read_done(const Field& event) {
    Session& session = session_of(event, Phase::reading);
    emit(commit(session, "r"));
  }

  void write_invoke(const Field& event) {
    Session& session = session_of(event, Phase::idle);
    const Json& writes = event["writes"].json();
    if (!writes.is_object())
      throw BadInput("\"writes\" must be an object from keys to values, not " + describe(writes));
    for (const Member& write : writes.members()) {
      session.operations.push_back({Name(write.name), decode_value(write.value)});
    }
    begin(session, Phase::writing, "writes");
  }

  void write_commit(const Field& event) {
    Session& session = session_of(event, Phase::writing);
    const Stamp cts = stamp(session, event, "cts");
    if (cts.ts <= widest_view_.ts) refuse_late(cts);
    commits_.insert(std::ranges::upper_bound(commits_, cts.ts, {}, &Stamp::ts), cts);
    last_writer_ = std::max(last_writer_, session.client);
    emit(commit(session, "w").set("commit_ts", Timestamp(cts.ts, session.client)));
  }

  /// Ends the session's transaction.
  StepBuilder& commit(Session& session, std::string_view kind) {
    StepBuilder& built = step("commit");
    ops_.clear();
    for (const Operation& operation : session.operations) {
      if (!operation.value) {
        throw BadInput(fmt::format("client {} has no cl_read of the key {}, which it asked for on line {}",
                                   session.client, describe(operation.key),
                                   std::uint64_t{session.invoked.line}));
      }
      ops_.push_back(
          built.list({Json::string(kind), built.json(operation.key), built.json(*operation.value)}));
    }
    session.operations.clear();
    session.phase = Phase::idle;
    built.set("txn", std::string_view(name_of(session.client, session.txn))).set("client", session.client);
    if (marks_sessions_) built.set("keeps_session", true);
    // Every commit at this gst has been seen by now, so the greatest writer so far covers them all.
    return built.set("ops", built.list(ops_)).set("read_ts", Timestamp(session.view.ts, last_writer_));
  }

  void check_view_extends(const Session& session, const Stamp& gst) const {
    const auto first = std::ranges::upper_bound(commits_, gst.ts, {}, &Stamp::ts);
    const auto last = std::ranges::upper_bound(commits_, session.view.ts, {}, &Stamp::ts);
    const auto lost =
        std::find_if(first, last, [&](const Stamp& cts) { return cts.client != session.client; });
    if (lost == last) return;
    throw Refusal({.origin = origin(),
                   .clause = "view-extends",
                   .message = fmt::format(
                       "{} reads at gst {}, which drops {} from the view that its client had at gst {}",
                       name_of(gst), gst.ts, name_of(*lost), session.view.ts),
                   .step = view_step(gst),
                   .related = {{lost->origin, commit_step(*lost), "committed the version that is dropped"},
                               {session.view.origin, view_step(session.view), "took it into the view"}}});
  }

  [[noreturn]] void refuse_late(const Stamp& cts) const {
    Violation violation{.origin = origin(), .clause = "commit-above-gst", .step = commit_step(cts)};
    violation.message =
        fmt::format("{} commits at cts 0, which is the time of the initial versions", name_of(cts));
    if (widest_view_.origin.known()) {
      violation.message = fmt::format("{} commits at cts {}, but {} has already taken its view at gst {}",
                                      name_of(cts), cts.ts, name_of(widest_view_), widest_view_.ts);
      violation.related = {{widest_view_.origin, view_step(widest_view_),
                            "counted on every commit up to its gst having been made"}};
    }
    throw Refusal(std::move(violation));
  }

  bool marks_sessions_;
  boost::unordered_flat_map<std::uint64_t, Session> sessions_;
  std::vector<Stamp> commits_;  ///< sorted by cts
  Stamp widest_view_;
  std::uint64_t last_writer_ = 0;  ///< the greatest client that has committed a write
  std::vector<Json> ops_;
};

bool commit_has_field(const Schema& model, std::string_view field) {
  return std::ranges::any_of(model.actions, [&](const Schema::Action& action) {
    return action.name == "commit" && std::ranges::count(action.fields, field, &Schema::Field::name) != 0;
  });
}

}  // namespace

void add_eiger_mapping(std::vector<MappingEntry>& mappings) {
  mappings.push_back(
      {"eiger-port-plus", "the events of the Eiger-PORT+ protocol", "kvs:tccv", [](const Schema& model) {
         if (!commit_has_field(model, "ops")) {
           throw BadInput("eiger-port-plus maps to a model of histories, such as kvs:tccv");
         }
         return std::make_unique<EigerMapping>(commit_has_field(model, "keeps_session"));
       }});
}

}  // namespace lockstep::detail
