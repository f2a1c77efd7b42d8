#include "merge.hpp"

#include <strings.h>

#include <algorithm>
#include <utility>

#include "lockstep/ingest/pointer.hpp"
#include "merge_key.hpp"
#include "text.hpp"

namespace lockstep::ingest {
namespace {

const Json* find_in_any_case(const Json& event, std::string_view name) {
  for (const Member& member : event.members()) {
    if (member.name.size() == name.size() &&
        ::strncasecmp(member.name.data(), name.data(), name.size()) == 0) {
      return &member.value;
    }
  }
  return nullptr;
}

bool marks_gap(const Json& event) {
  return !event.members().empty() && event.members()[0].name == "lockstep_gap";
}

Pointer merge_pointer(const std::string& text) {
  std::optional<Pointer> pointer = Pointer::parse(text);
  if (pointer) return std::move(*pointer);
  throw ReadError("--merge-by takes a JSON Pointer, such as /seq or /attr/time, not " + excerpt(text));
}

class MergeReader final : public BatchReader {
 public:
  MergeReader(std::vector<std::unique_ptr<BatchReader>> readers, const std::vector<std::string>& paths,
              const ReadOptions& options, const Halt& halt)
      : field_(options.merge_by),
        pointer_(merge_pointer(field_)),
        allow_truncated_(options.allow_truncated),
        halt_(halt) {
    inputs_.resize(readers.size());
    for (std::size_t i = 0; i < readers.size(); ++i) {
      inputs_[i].reader = std::move(readers[i]);
      inputs_[i].path = paths[i];
      note_status(inputs_[i]);
    }
  }

  void fill(Batch& batch) override {
    constexpr std::size_t most_events = 2048;
    batch.clear();
    ++round_;
    if (round_ == 1) start();
    while (!heap_.empty() && batch.events.size() < most_events) {
      Input& first = *heap_.front();
      if (first.next == first.keys.size()) {
        // Reading may wait or throw, so what has been merged goes out first.
        if (!batch.events.empty()) return;
        if (!refill(first)) {
          retire_first();
          continue;
        }
      } else {
        if (std::exchange(first.lent_in_round, round_) != round_) batch.borrowed.push_back(first.batch);
        batch.events.push_back(first.batch->events[first.next++]);
        if (first.next == first.keys.size()) continue;
      }
      first.key = first.keys[first.next];
      sink_first();
    }
  }

  [[nodiscard]] ReadStatus status() const override {
    ReadStatus status = total_;
    if (size_unknown_) status.bytes_in_all = 0;
    return status;
  }

 private:
  struct Input {
    MergeKey key;  ///< of its next event, or of its last while it waits to be refilled
    std::size_t next = 0;
    std::vector<MergeKey> keys;  ///< of the batch's events, up to the first that has an error
    std::shared_ptr<Batch> batch;
    std::uint64_t lent_in_round = 0;

    std::unique_ptr<BatchReader> reader;
    std::string path;
    std::vector<std::shared_ptr<Batch>> lent;
    std::uint64_t last_line = 0;
    std::optional<std::string> error;
    ReadStatus status;
  };

  static bool before(const Input* a, const Input* b) {
    return a->key < b->key || (!(b->key < a->key) && a < b);
  }

  // Every input starts as one that waits to be refilled, with the least key.
  void start() {
    for (Input& input : inputs_) heap_.push_back(&input);
  }

  void sink_first() {
    Input* const sinking = heap_.front();
    std::size_t at = 0;
    for (std::size_t child = 1; child < heap_.size(); child = 2 * at + 1) {
      if (child + 1 < heap_.size() && before(heap_[child + 1], heap_[child])) ++child;
      if (!before(heap_[child], sinking)) break;
      heap_[at] = heap_[child];
      at = child;
    }
    heap_[at] = sinking;
  }

  void retire_first() {
    Input& input = *heap_.front();
    if (halt_.requested() || (input.status.cut_off && !allow_truncated_)) {
      heap_.clear();
      return;
    }
    input.reader.reset();
    input.batch.reset();
    input.lent.clear();
    heap_.front() = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) sink_first();
  }

  bool refill(Input& input) {
    if (input.error) throw ReadError(*input.error);
    take_free_batch(input);
    input.keys.clear();
    input.next = 0;
    input.reader->fill(*input.batch);
    note_status(input);
    MergeKey last = input.key;
    for (const Event& event : input.batch->events) {
      if (const std::optional<std::string> cause = advance_key(input, event, last)) {
        input.error = place(input, event) + *cause;
        break;
      }
      input.keys.push_back(last);
      input.last_line = event.line;
    }
    if (input.keys.empty() && input.error) throw ReadError(*input.error);
    return !input.keys.empty();
  }

  static std::string place(const Input& input, const Event& event) {
    return input.path + ':' + std::to_string(event.line) + ": ";
  }

  static void take_free_batch(Input& input) {
    if (input.batch) input.lent.push_back(std::move(input.batch));
    const auto free =
        std::ranges::find_if(input.lent, [](const auto& batch) { return batch.use_count() == 1; });
    if (free == input.lent.end()) {
      input.batch = std::make_shared<Batch>();
    } else {
      input.batch = std::move(*free);
      input.lent.erase(free);
    }
  }

  /// Moves the key on to the event's, or says why it cannot. A gap, and a call that never returned, have
  /// no key of their own and stay right behind the event before them.
  std::optional<std::string> advance_key(const Input& input, const Event& event, MergeKey& last) {
    if (marks_gap(event.json)) return std::nullopt;
    const Json* value = pointer_.find(event.json);
    if (value == nullptr) value = find_in_any_case(event.json, std::string_view(field_).substr(1));
    if (value == nullptr || value->is_null()) {
      if (field_ == "/return" && find_in_any_case(event.json, "call") != nullptr) return std::nullopt;
      return "the event has no " + field_ + ", which --merge-by orders the files by";
    }
    const std::optional<MergeKey> key = merge_key(*value);
    const auto shown = [&] { return field_ + " is " + excerpt(to_string(*value)); };
    if (!key) return shown() + ", but --merge-by needs a number, a list of two integers or an ISO 8601 time";
    if (!by_time_) by_time_ = key->is_time;
    if (key->is_time != *by_time_) return shown() + ", but --merge-by cannot order times among numbers";
    if (*key < last) {
      throw Unsorted(place(input, event) + shown() + ", which goes back behind line " +
                     std::to_string(input.last_line) + "; --merge-by needs each file sorted by that field");
    }
    last = *key;
    return std::nullopt;
  }

  void note_status(Input& input) {
    const ReadStatus now = input.reader->status();
    total_.bytes_read += now.bytes_read - input.status.bytes_read;
    total_.bytes_in_all += now.bytes_in_all - input.status.bytes_in_all;
    total_.skipped_lines += now.skipped_lines - input.status.skipped_lines;
    total_.rotations += now.rotations - input.status.rotations;
    if (!total_.cut_off) total_.cut_off = now.cut_off;
    size_unknown_ = size_unknown_ || now.bytes_read > now.bytes_in_all;
    input.status = now;
  }

  std::string field_;
  Pointer pointer_;
  bool allow_truncated_;
  const Halt& halt_;
  std::vector<Input> inputs_;
  std::vector<Input*> heap_;
  std::uint64_t round_ = 0;
  std::optional<bool> by_time_;
  ReadStatus total_;
  bool size_unknown_ = false;
};

}  // namespace

std::unique_ptr<BatchReader> merged(std::vector<std::unique_ptr<BatchReader>> readers,
                                    const std::vector<std::string>& paths, const ReadOptions& options,
                                    const Halt& halt) {
  return std::make_unique<MergeReader>(std::move(readers), paths, options, halt);
}

}  // namespace lockstep::ingest
