#include <catch2/catch.hpp>
#include <cstdlib>
#include <functional>

#include "literal.hpp"
#include "validator/src/history/decide.hpp"
#include "validator/src/history/recorder.hpp"

namespace lockstep::history::test {
namespace {

/// LOCKSTEP_SAMPLES multiplies the number of samples, for a longer search.
int samples(int usual) {
  const char* factor = std::getenv("LOCKSTEP_SAMPLES");
  return factor == nullptr ? usual : usual * std::atoi(factor);
}

/// A sample, as the fast algorithms see it.
class Recorded {
 public:
  explicit Recorded(const Sample& sample, std::size_t lines = most_txns) : recorder_(Value(), "si:strong") {
    std::uint64_t number = 0;
    for (const std::string& line : sample.json()) {
      if (++number <= lines) recorder_.take({Document::parse(line).json(), {number}});
    }
  }
  [[nodiscard]] Decision decide(const Model& model, const Conditions& conditions = {}) const {
    return history::decide(Problem(recorder_.history(), conditions), model);
  }

 private:
  Recorder recorder_;
};

/// Makes sure that a test meets both verdicts often.
struct Tally {
  int all = 0;
  int refused = 0;
  void add(bool is_refused) {
    ++all;
    refused += is_refused ? 1 : 0;
  }
  void require_mixed() const {
    CHECK(refused > all / 4);
    CHECK(refused < all * 3 / 4);
  }
};

// An explanation's edges must join up, and each transaction on them must be cited.
bool is_well_formed(const Violation& violation) {
  bool good = !violation.message.empty();
  for (std::size_t i = 0; i < violation.cycle.size(); ++i) {
    const Dependency& edge = violation.cycle[i];
    if (i > 0) good = good && violation.cycle[i - 1].to == edge.from;
    for (const Origin origin : {edge.from_origin, edge.to_origin}) {
      good = good && (origin == violation.origin ||
                      std::any_of(violation.related.begin(), violation.related.end(),
                                  [&](const Cause& cause) { return cause.origin == origin; }));
    }
  }
  return good;
}

void expect(bool condition, const Sample& sample, const Model& model, const Decision& decision,
            const std::string& wanted) {
  if (condition && (decision.verdict != Verdict::violation || is_well_formed(decision.violation))) return;
  FAIL(sample.text() << model.name << ": wanted " << wanted << ", but got " << to_string(decision.verdict)
                     << " at line " << std::uint64_t{decision.violation.origin.line} << ": "
                     << decision.violation.message);
}

void compare_first_lines(int count, const std::function<Sample(Sampler&)>& make) {
  Sampler sampler(1);
  Tally tally;
  for (int i = 0; i < samples(count); ++i) {
    const Sample sample = make(sampler);
    const Recorded recorded(sample);
    for (const Model& model : all_models()) {
      if (model.family != Model::Family::store) continue;
      const std::size_t line =
          first_refused_line(model.sessions ? sample : with_own_clients(sample), model.level);
      tally.add(line != 0);
      for (const unsigned effort : {1U, 0U}) {
        const Decision decision = recorded.decide(model, {.plain_search_effort = effort});
        expect(decision.verdict == (line == 0 ? Verdict::refines : Verdict::violation) &&
                   decision.violation.origin.line == line,
               sample, model, decision, "line " + std::to_string(line));
      }
    }
  }
  tally.require_mixed();
}

Sample untimed_sample(Sampler& sampler, std::size_t most) {
  Sample sample = sampler.one_in(4) ? sampler.with_snapshots(most) : sampler.with_any_views(most);
  sample.has_read_ts = false;
  sample.has_commit_ts = sampler.one_in(2);
  if (sample.has_commit_ts || sampler.one_in(3)) sampler.jumble(sample);
  return sample;
}

Sample timed_sample(Sampler& sampler) {
  Sample sample = sampler.with_snapshots(most_txns);
  sampler.jumble(sample);
  return sample;
}

/// Where something is open, a verdict that is given must be that of the search over every choice.
struct Soundness {
  Tally tally;
  int undecided = 0;
  void compare(const Sample& sample, const Model& model, const Decision& decision, bool some_choice_passes) {
    tally.add(!some_choice_passes);
    undecided += decision.verdict == Verdict::inconclusive ? 1 : 0;
    expect(decision.verdict != (some_choice_passes ? Verdict::violation : Verdict::refines), sample, model,
           decision, some_choice_passes ? "no violation" : "no pass");
  }
};

bool some_order_passes(Sample sample, const Model& model) {
  sample.has_commit_ts = true;
  std::vector<int> ranks;
  for (const SampleTxn& txn : sample.lines) {
    if (txn.is_update()) ranks.push_back(static_cast<int>(ranks.size()));
  }
  do {
    auto rank = ranks.begin();
    for (SampleTxn& txn : sample.lines) txn.commit_ts = txn.is_update() ? *rank++ : 0;
    if (holds(sample, model)) return true;
  } while (std::next_permutation(ranks.begin(), ranks.end()));
  return false;
}

/// Tries every writer of the value for each read from number `place` on.
bool some_sources_pass(Sample& sample, const Model& model, std::size_t place = 0) {
  if (place == sample.lines.size() * sample.keys) return holds(sample, model);
  SampleTxn& reader = sample.lines[place / sample.keys];
  Store::Int& read = reader.reads[place % sample.keys];
  if (read == Store::unread()) return some_sources_pass(sample, model, place + 1);
  const int value = sample.value_of(read);
  const auto passes_with = [&](Store::Int version) {
    read = version;
    return some_sources_pass(sample, model, place + 1);
  };
  if (value == 0 && passes_with(Store::initial())) return true;
  return std::any_of(sample.lines.begin(), sample.lines.end(), [&](const SampleTxn& writer) {
    return writer.id != reader.id && writer.writes[place % sample.keys] && writer.value == value &&
           passes_with(Store::version_of(writer.id));
  });
}

}  // namespace

TEST_CASE("inferred views fail at the literal store's first line") {
  compare_first_lines(3000, [](Sampler& sampler) { return untimed_sample(sampler, most_txns); });
}

TEST_CASE("given views fail at the literal store's first line") {
  compare_first_lines(2000, [](Sampler& sampler) {
    Sample sample = sampler.one_in(4) ? timed_sample(sampler) : untimed_sample(sampler, 8);
    sample.has_views = true;
    return sample;
  });
}

TEST_CASE("views from timestamps fail at the literal store's first line") {
  compare_first_lines(3000, timed_sample);
}

TEST_CASE("the si: variants and read committed agree with their axioms, as does the smallest clock error") {
  Sampler sampler(2);
  Tally tally;
  for (int i = 0; i < samples(4000); ++i) {
    Sample sample = sampler.one_in(4) ? untimed_sample(sampler, 7) : timed_sample(sampler);
    sample.has_read_ts = sample.has_read_ts && sampler.one_in(2);
    const Recorded recorded(sample);
    const int error = sampler.below(30);
    for (const Model& model : all_models()) {
      if (model.family == Model::Family::store) continue;
      constexpr int ample = 200;
      const bool passes = holds(sample, model, error);
      std::optional<std::uint64_t> smallest;
      if (!passes && holds(sample, model, ample)) {
        smallest = error;
        while (!holds(sample, model, static_cast<int>(*smallest))) ++*smallest;
      }
      tally.add(!passes);
      const Decision decision = recorded.decide(model, {.clock_error = static_cast<std::uint64_t>(error)});
      expect(decision.verdict == (passes ? Verdict::refines : Verdict::violation) &&
                 decision.smallest_clock_error == smallest,
             sample, model, decision,
             (passes ? "a pass at " : "a violation at ") + std::to_string(error) + ", smallest " +
                 std::to_string(smallest.value_or(0)));
    }
  }
  tally.require_mixed();
}

TEST_CASE("under a guessed order, a violation fails in every order, and a pass in some") {
  Sampler sampler(3);
  Soundness soundness;
  for (int i = 0; i < samples(700); ++i) {
    Sample sample = untimed_sample(sampler, 6);
    sample.has_commit_ts = false;
    sample.has_views = sampler.one_in(5);
    const Recorded recorded(sample);
    for (const Model& model : all_models()) {
      soundness.compare(sample, model,
                        recorded.decide(model, {.guess_order = true, .plain_search_effort = i % 2U}),
                        some_order_passes(sample, model));
    }
  }
  CHECK(soundness.tally.refused > soundness.tally.all / 8);
  CHECK(soundness.undecided < soundness.tally.refused / 2);
}

TEST_CASE("with repeated values, the verdict is that of the search over every choice") {
  Sampler sampler(4);
  Soundness soundness;
  for (int i = 0; i < samples(700); ++i) {
    Sample sample = untimed_sample(sampler, 6);
    for (SampleTxn& txn : sample.lines) txn.value = sampler.below(4);
    const Recorded recorded(sample);
    for (const Model& model : all_models()) {
      Sample chosen = sample;
      soundness.compare(sample, model, recorded.decide(model), some_sources_pass(chosen, model));
    }
  }
  CHECK(soundness.tally.refused > soundness.tally.all / 8);
  CHECK(soundness.undecided == 0);
}

TEST_CASE("a history that passes is still no violation once some outcomes are unknown") {
  Sampler sampler(5);
  Tally tally;
  for (int i = 0; i < samples(1000); ++i) {
    const Sample sample = sampler.one_in(3) ? timed_sample(sampler) : untimed_sample(sampler, 8);
    Sample blurred = sample;
    for (SampleTxn& txn : blurred.lines) txn.unknown = sampler.one_in(4);
    const Recorded recorded(blurred);
    for (const Model& model : all_models()) {
      // With timestamps, a client's view is what it keeps, which changes when one of its lines is taken from
      // it.
      const bool keeps = model.family == Model::Family::store && model.sessions && sample.has_read_ts;
      // What `wsi` allows depends on the order of replay.
      if (keeps || model.level == kvs::Level::wsi) continue;
      const Decision decision = recorded.decide(model);
      tally.add(decision.verdict == Verdict::violation);
      expect(decision.verdict != Verdict::violation || !holds(sample, model), blurred, model, decision,
             "no violation");
    }
  }
  CHECK(tally.refused > tally.all / 8);
}

TEST_CASE("what fails for certain in the first lines still fails in the whole history") {
  Sampler sampler(6);
  Tally tally;
  for (int i = 0; i < samples(1500); ++i) {
    Sample sample = sampler.one_in(3) ? timed_sample(sampler) : untimed_sample(sampler, most_txns);
    sample.has_views = sampler.one_in(5);
    const std::size_t lines = sample.lines.size() - sampler.below(3);
    const Recorded recorded(sample, lines);
    for (const Model& model : all_models()) {
      const Decision decision = recorded.decide(model, {.whole = false});
      tally.add(decision.verdict == Verdict::violation);
      expect(decision.verdict != Verdict::violation || !holds(sample, model), sample, model, decision,
             "no violation in " + std::to_string(lines) + " lines");
    }
  }
  tally.require_mixed();
}

}  // namespace lockstep::history::test
