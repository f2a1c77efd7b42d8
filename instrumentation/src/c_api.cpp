#include <algorithm>
#include <cstring>
#include <initializer_list>

#include "lockstep/hooks.h"
#include "lockstep/hooks.hpp"

namespace {

namespace hooks = lockstep::hooks;

enum ValueKind {
  null_kind,
  bool_kind,
  int_kind,
  uint_kind,
  real_kind,
  bytes_kind,
  timestamp_kind,
  list_kind,
  object_kind,
  map_kind
};

/// Shows C values as C++ ones, for as long as it lives.
class Converter {
 public:
  hooks::Event event(const lockstep_event& from) {
    hooks::Event event(from.name);
    for (const lockstep_field& field : hooks::Span<lockstep_field>(from.fields, from.count)) {
      event.with(field.name, value(field.value));
    }
    const hooks::Value more = value(from.more);
    if (more.kind() == hooks::Value::Kind::object) {
      for (const hooks::Field& field : more.fields()) event.with(field.name, field.value);
    }
    return event;
  }

 private:
  hooks::Value value(const lockstep_value& from) {
    const auto* values = static_cast<const lockstep_value*>(from.data);
    const auto* fields = static_cast<const lockstep_field*>(from.data);
    switch (from.kind) {
      case bool_kind:
        return from.number != 0;
      case int_kind:
        return static_cast<std::int64_t>(from.number);
      case uint_kind:
        return from.number;
      case real_kind:
        return real(from.number);
      case bytes_kind:
        return hooks::bytes(from.data, from.size);
      case timestamp_kind:
        return hooks::Timestamp(from.number, from.size);
      case list_kind:
        return make<hooks::Value>(from.size, [&](std::size_t at) { return value(values[at]); });
      case object_kind:
        return make<hooks::Field>(from.size, [&](std::size_t at) {
          return hooks::Field{fields[at].name, value(fields[at].value)};
        });
      case map_kind:
        return make<hooks::Field>(from.size, [&](std::size_t at) {
          return hooks::Field{name(values[2 * at]), value(values[2 * at + 1])};
        });
      default:
        return {};
    }
  }

  static double real(std::uint64_t bits) {
    double number = 0;
    std::memcpy(&number, &bits, sizeof number);
    return number;
  }

  /// Keys compare as text, so an integer key is named by its digits.
  std::string_view name(const lockstep_value& key) {
    if (key.kind == bytes_kind) return value(key).bytes();
    return arena_.keep_bytes(key.kind == int_kind ? std::to_string(value(key).as_integer())
                                                  : std::to_string(key.number));
  }

  template <typename Element, typename Maker>
  hooks::Span<Element> make(std::size_t count, const Maker& element_at) {
    auto* const elements = arena_.allocate<Element>(count);
    for (std::size_t at = 0; at < count; ++at) new (elements + at) Element(element_at(at));
    return {elements, count};
  }

  hooks::detail::Arena arena_;
};

/// An event of those fields that have a name.
lockstep_event event_of(const char* name, std::initializer_list<lockstep_field> fields) {
  lockstep_event event;
  event.name = name;
  event.count = 0;
  event.more = lockstep_null();
  for (const lockstep_field& field : fields) {
    if (field.name != nullptr) event.fields[event.count++] = field;
  }
  return event;
}

lockstep_field unless_null(const char* name, lockstep_value value) {
  return {value.kind == null_kind ? nullptr : name, value};
}

lockstep_field status_field(lockstep_status status) {
  const std::string_view word = hooks::detail::labels::statuses[status].word;
  return {"status", lockstep_bytes(word.data(), word.size())};
}

/// Whether the sinks print the cause of a failure themselves.
enum class Reporting { by_sink, here };

template <typename Action>
int attempt(lockstep_recorder* recorder, Reporting reporting, const Action& action) noexcept {
  try {
    if (recorder == nullptr) throw std::invalid_argument("the recorder is null");
    action();
    return 0;
  } catch (const hooks::Error& error) {
    if (reporting == Reporting::here) hooks::detail::complain(error.what());
  } catch (const std::exception& error) {
    hooks::detail::complain(error.what());
  }
  return -1;
}

const char* required_path(const char* path) {
  if (path == nullptr || *path == '\0') throw std::invalid_argument("the trace has no path");
  return path;
}

template <typename Action>
void abort_on_exception(const Action& action) noexcept {
  action();
}

}  // namespace

lockstep_recorder* lockstep_open(lockstep_order order) {
  try {
    return new hooks::Recorder(order == LOCKSTEP_ORDER_TIMES ? hooks::Order::times : hooks::Order::lines);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

int lockstep_add_file(lockstep_recorder* recorder, const char* path, lockstep_writing writing) {
  const auto when =
      writing == LOCKSTEP_WRITE_IMMEDIATE ? hooks::Writing::immediate : hooks::Writing::background;
  return attempt(recorder, Reporting::here,
                 [&] { recorder->add<hooks::FileSink>(required_path(path), when); });
}

int lockstep_add_ring(lockstep_recorder* recorder, size_t capacity, const char* path) {
  return attempt(recorder, Reporting::here,
                 [&] { recorder->add<hooks::RingSink>(capacity, required_path(path)); });
}

int lockstep_active(const lockstep_recorder* recorder) {
  return recorder != nullptr && recorder->active() ? 1 : 0;
}

int lockstep_flush(lockstep_recorder* recorder) {
  return attempt(recorder, Reporting::by_sink, [&] { recorder->flush(); });
}

int lockstep_close(lockstep_recorder* recorder) {
  const std::unique_ptr<lockstep_recorder> owned(recorder);
  return attempt(recorder, Reporting::by_sink, [&] { recorder->close(); });
}

uint64_t lockstep_now() {
  // Each exchange is a fence, which keeps the engine's reads and writes on their side of the clock's reading.
  thread_local std::atomic<std::uint64_t> fence;
  fence.exchange(0);
  const std::uint64_t time = hooks::now();
  fence.exchange(time);
  return time;
}

void lockstep_record(lockstep_recorder* recorder, lockstep_event event, const char* file, int line) {
  if (recorder == nullptr) return;
  Converter converter;
  abort_on_exception([&] { recorder->record(converter.event(event), {file, line}); });
}

void lockstep_record_call(lockstep_recorder* recorder, lockstep_event event, uint64_t called,
                          uint64_t returned, const char* file, int line) {
  if (recorder == nullptr) return;
  Converter converter;
  const auto end = returned == LOCKSTEP_NEVER_RETURNED ? std::nullopt : std::optional(returned);
  abort_on_exception([&] { recorder->record_call(converter.event(event), called, end, {file, line}); });
}

lockstep_value lockstep_null() { return {null_kind, 0, 0, nullptr}; }
lockstep_value lockstep_bool(int truth) { return {bool_kind, truth != 0 ? 1U : 0U, 0, nullptr}; }
lockstep_value lockstep_int(int64_t number) { return {int_kind, static_cast<uint64_t>(number), 0, nullptr}; }
lockstep_value lockstep_uint(uint64_t number) { return {uint_kind, number, 0, nullptr}; }
lockstep_value lockstep_bytes(const void* data, size_t size) { return {bytes_kind, 0, size, data}; }
lockstep_value lockstep_timestamp(uint64_t high, uint64_t low) {
  return {timestamp_kind, high, low, nullptr};
}
lockstep_value lockstep_list(const lockstep_value* items, size_t count) {
  return {list_kind, 0, count, items};
}
lockstep_value lockstep_object(const lockstep_field* fields, size_t count) {
  return {object_kind, 0, count, fields};
}
lockstep_value lockstep_map(const lockstep_value* keys_and_values, size_t count) {
  return {map_kind, 0, count, keys_and_values};
}

lockstep_value lockstep_real(double number) {
  lockstep_value value{real_kind, 0, 0, nullptr};
  std::memcpy(&value.number, &number, sizeof number);
  return value;
}

lockstep_value lockstep_text(const char* text) {
  return text == nullptr ? lockstep_null() : lockstep_bytes(text, std::strlen(text));
}

lockstep_event lockstep_free_form(const char* name, lockstep_value object) {
  return lockstep_with(event_of(name, {}), object);
}

lockstep_event lockstep_with(lockstep_event event, lockstep_value object) {
  event.more = object;
  return event;
}

lockstep_event lockstep_storage_begin(lockstep_value txn, lockstep_value read_ts,
                                      lockstep_ignore_prepare ignore_prepare) {
  const char* const words[] = {nullptr, "true", "force"};
  return event_of("begin", {{"txn", txn},
                            {"read_ts", read_ts},
                            unless_null("ignore_prepare", lockstep_text(words[ignore_prepare]))});
}

lockstep_event lockstep_storage_read(lockstep_value txn, lockstep_value key, lockstep_status status,
                                     lockstep_value value) {
  return event_of(
      "read",
      {{"txn", txn}, {"key", key}, {status == LOCKSTEP_OK ? "value" : nullptr, value}, status_field(status)});
}

lockstep_event lockstep_storage_write(lockstep_value txn, lockstep_value key, lockstep_value value,
                                      lockstep_status status) {
  return event_of("write", {{"txn", txn}, {"key", key}, {"value", value}, status_field(status)});
}

lockstep_event lockstep_storage_remove(lockstep_value txn, lockstep_value key, lockstep_status status) {
  return event_of("remove", {{"txn", txn}, {"key", key}, status_field(status)});
}

lockstep_event lockstep_storage_prepare(lockstep_value txn, lockstep_value prepare_ts) {
  return event_of("prepare", {{"txn", txn}, {"prepare_ts", prepare_ts}});
}

lockstep_event lockstep_storage_commit(lockstep_value txn, lockstep_value commit_ts) {
  return event_of("commit", {{"txn", txn}, unless_null("commit_ts", commit_ts)});
}

lockstep_event lockstep_storage_abort(lockstep_value txn) { return event_of("abort", {{"txn", txn}}); }
lockstep_event lockstep_storage_set_stable(lockstep_value ts) { return event_of("set_stable", {{"ts", ts}}); }
lockstep_event lockstep_storage_set_oldest(lockstep_value ts) { return event_of("set_oldest", {{"ts", ts}}); }
lockstep_event lockstep_storage_rollback_to_stable() { return event_of("rollback_to_stable", {}); }

lockstep_event lockstep_history_begin(lockstep_value txn, lockstep_value client, lockstep_value read_ts) {
  return event_of("begin", {{"txn", txn}, unless_null("client", client), unless_null("read_ts", read_ts)});
}

lockstep_event lockstep_history_read(lockstep_value txn, lockstep_value key, lockstep_value value) {
  return event_of("read", {{"txn", txn}, {"key", key}, unless_null("value", value)});
}

lockstep_event lockstep_history_write(lockstep_value txn, lockstep_value key, lockstep_value value) {
  return event_of("write", {{"txn", txn}, {"key", key}, {"value", value}});
}

lockstep_event lockstep_history_commit(lockstep_value txn, lockstep_value commit_ts) {
  return lockstep_storage_commit(txn, commit_ts);
}
lockstep_event lockstep_history_abort(lockstep_value txn) { return lockstep_storage_abort(txn); }
lockstep_event lockstep_history_unknown(lockstep_value txn) { return event_of("unknown", {{"txn", txn}}); }
