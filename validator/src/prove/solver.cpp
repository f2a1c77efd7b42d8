#include "prove/solver.hpp"

#include <sys/resource.h>
#include <z3++.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "explore/facts.hpp"

namespace lockstep::proving {
namespace {

/// Terms as Z3's expressions.
class Translation {
 public:
  z3::expr any_of(std::span<const TermId> formulas) {
    z3::expr_vector alternatives(context);
    for (const TermId formula : formulas) alternatives.push_back(of(formula));
    if (alternatives.empty()) return context.bool_val(false);
    return alternatives.size() == 1 ? alternatives[0] : z3::mk_or(alternatives);
  }

  z3::expr of(TermId term) {
    if (detail::is_constant(term)) return context.int_val(detail::constant_value(term));
    if (!is_symbolic(term)) return context.bool_val(term == true_term);
    if (is_negated(term)) return !of(negation(term));
    if (const auto known = done_.find(term); known != done_.end()) return known->second;
    z3::expr translated = translate(term);
    done_.emplace(term, translated);
    return translated;
  }

  z3::context context;
  /// The ranges of the variables met so far, which whoever asks a question must assert.
  std::vector<z3::expr> ranges;

 private:
  z3::expr translate(TermId term) {
    const Node node = Pool::current().node(term);
    if (node.op == Op::variable) return declare(term);
    const z3::expr a = of(node.a);
    if (node.op == Op::offset) return a + node.k;
    const z3::expr b = of(node.b);
    if (node.op == Op::conjunction) return a && b;
    if (node.op == Op::sum) return a + b;
    if (node.op == Op::difference) return a - b;
    if (node.op == Op::decision || node.op == Op::choice) return z3::ite(a, b, of(node.c));
    const z3::expr gap = detail::is_constant(node.b) ? a : a - b;
    return node.op == Op::equal ? gap == node.k : gap <= node.k;
  }

  z3::expr declare(TermId term) {
    const Variable& variable = Pool::current().variable(term);
    // The index keeps apart any names that are alike once they are made safe for SMT-LIB.
    std::string name = "v" + std::to_string(Pool::current().node(term).k) + "_" + variable.name;
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.'; }, '_');
    if (is_formula(term)) return context.bool_const(name.c_str());
    z3::expr unknown = context.int_const(name.c_str());
    if (variable.range.least != -Range::endless) ranges.push_back(unknown >= variable.range.least);
    if (variable.range.most != Range::endless) ranges.push_back(unknown <= variable.range.most);
    return unknown;
  }

  boost::unordered_flat_map<TermId, z3::expr> done_;
};

/// Interrupts Z3 once the budget is spent. It keeps at it, because Z3 forgets an interrupt between questions.
class Watchdog {
 public:
  Watchdog(z3::context& context, const exploring::Budget& budget)
      : thread_([&context, &budget](const std::stop_token& finished) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any sleeper;
          while (!finished.stop_requested()) {
            sleeper.wait_for(lock, finished, std::chrono::milliseconds(20), [] { return false; });
            if (budget.spent()) Z3_interrupt(context);
          }
        }) {}

 private:
  std::jthread thread_;
};

std::uint64_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

/// That each integer among the variables lies within `size` of 0.
Bool all_within(std::span<const TermId> variables, int size) {
  Bool within(true);
  for (const TermId variable : variables) {
    if (is_number(variable)) within = within && Int::of(variable) <= size && Int::of(variable) >= -size;
  }
  return within;
}

}  // namespace

class Solver::Z3 {
 public:
  explicit Z3(const exploring::Budget& budget) : watchdog_(terms.context, budget) {
    z3::params params(terms.context);
    params.set("ctrl_c", false);     // the program has a handler of its own
    params.set("arith.solver", 2U);  // the older simplex is the quicker on differences
    solver_.set(params);
  }

  z3::check_result check(std::span<const TermId> alternatives) {
    const z3::expr question = terms.any_of(alternatives);
    if (std::exchange(asked_, true)) solver_.pop();
    for (const z3::expr& range : std::exchange(terms.ranges, {})) solver_.add(range);
    solver_.push();
    solver_.add(question);
    return solver_.check();
  }
  [[nodiscard]] z3::model model() const { return solver_.get_model(); }
  [[nodiscard]] std::string reason() const { return solver_.reason_unknown(); }

  Translation terms;

 private:
  z3::solver solver_{terms.context, z3::solver::simple()};
  bool asked_ = false;
  Watchdog watchdog_;
};

Solver::Solver(const exploring::Budget& budget) : budget_(budget), z3_(std::make_unique<Z3>(budget)) {}

Solver::~Solver() = default;

void Solver::check_budget() const {
  if (const auto limit = budget_.spent()) throw Stopped{describe_limit(*limit), remedy_for(*limit)};
  if (peak_memory() > budget_.memory()) throw Stopped{"memory ran short", "lower a bound"};
}

bool Solver::satisfiable(std::span<const TermId> alternatives) {
  check_budget();
  ++queries_;
  std::string reason;
  try {
    const z3::check_result result = z3_->check(alternatives);
    if (result != z3::unknown) return result == z3::sat;
    reason = z3_->reason();
  } catch (const z3::exception& failure) {
    reason = failure.msg();
  }
  check_budget();
  throw Stopped{"Z3 answered unknown (" + reason + ")", "lower a bound"};
}

Rewriter Solver::example(std::span<const TermId> formulas) {
  boost::unordered_flat_map<TermId, TermId> values;
  try {
    const z3::model model = z3_->model();
    for (const TermId variable : variables_of(formulas)) {
      const z3::expr value = model.eval(z3_->terms.of(variable), true);
      values[variable] =
          is_formula(variable) ? Bool(value.is_true()).id() : detail::constant(value.get_numeral_int64());
    }
  } catch (const z3::exception& failure) {
    check_budget();
    throw Stopped{std::string("Z3 gave no example (") + failure.msg() + ")", "lower a bound"};
  }
  return Rewriter::evaluating(std::move(values));
}

bool Solver::possible(TermId formula) {
  if (!is_symbolic(formula)) return formula == true_term;
  if (const auto known = answers_.find(formula); known != answers_.end()) return known->second;
  const bool answer = satisfiable({&formula, 1});
  answers_.emplace(formula, answer);
  return answer;
}

std::optional<std::size_t> Solver::find_possible(std::span<const TermId> formulas) {
  if (const auto sure = std::ranges::find(formulas, true_term); sure != formulas.end())
    return sure - formulas.begin();
  // Batches share the cost of a question. They start small, since the first formula often settles it.
  constexpr std::size_t largest_batch = 16;
  for (std::size_t start = 0, size = 1; start < formulas.size();
       start += size, size = std::min(size * 4, largest_batch)) {
    const auto batch = formulas.subspan(start, std::min(size, formulas.size() - start));
    if (!satisfiable(batch)) continue;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (i + 1 == batch.size() || possible(batch[i])) return start + i;
    }
  }
  return std::nullopt;
}

Rewriter Solver::small_example(TermId formula) {
  const std::vector<TermId> variables = variables_of({&formula, 1});
  Bool wanted = Bool::of(formula);
  const auto narrow_to = [&](Bool preference) {
    const bool met = possible((wanted && preference).id());
    if (met) wanted = wanted && preference;
    return met;
  };
  for (const int size : {1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 100}) {
    if (narrow_to(all_within(variables, size))) break;
  }
  for (const TermId variable : variables) {
    if (is_formula(variable)) narrow_to(!Bool::of(variable));
  }
  const TermId narrowed = wanted.id();
  const bool found = satisfiable({&narrowed, 1});
  if (Rewriter values = found ? example({&narrowed, 1}) : Rewriter::evaluating({});
      values(formula) == true_term) {
    return values;
  }
  throw Stopped{"Z3 gave an example that does not hold", "please report this"};
}

std::string smt2_script(const std::string& title, std::span<const TermId> alternatives, const char* status) {
  Translation terms;
  const z3::expr question = terms.any_of(alternatives);
  const std::vector<Z3_ast> ranges(terms.ranges.begin(), terms.ranges.end());
  return Z3_benchmark_to_smtlib_string(terms.context, title.c_str(), "QF_LIA", status, "", ranges.size(),
                                       ranges.data(), question);
}

}  // namespace lockstep::proving
