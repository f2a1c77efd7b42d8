#include "lockstep/model/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lockstep/model/value.hpp"

namespace lockstep::detail {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Lower case, without the separators that naming styles differ in.
std::string letters_of(std::string_view word) {
  std::string letters;
  for (const char c : word) {
    if (c != '_' && c != '-' && c != ' ') letters += lower(c);
  }
  return letters;
}

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] =
          std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower(x) == lower(y); });
}

std::optional<std::string> near_miss(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string given = letters_of(word);
  std::optional<std::string> best;
  std::size_t least = SIZE_MAX;
  for (const std::string& candidate : candidates) {
    const std::string wanted = letters_of(candidate);
    const std::size_t allowed = wanted.size() <= 2 ? 0 : wanted.size() <= 7 ? 1 : 2;
    if (given.size() > wanted.size() + allowed) continue;
    const std::size_t distance = edit_distance(given, wanted);
    if (distance <= allowed && distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string unknown(std::string_view what, std::string_view word,
                    const std::vector<std::string>& candidates) {
  const std::string start = fmt::format("unknown {} {}", what, describe(Value::text(word)));
  if (const auto near = near_miss(word, candidates))
    return fmt::format("{}; did you mean \"{}\"?", start, *near);
  if (candidates.empty()) return start + "; there is none";
  return fmt::format("{}; expected {}", start, listed(candidates, "or"));
}

std::string listed(const std::vector<std::string>& words, std::string_view joint) {
  if (words.size() < 2) return words.empty() ? "" : words.front();
  return fmt::format("{} {} {}", fmt::join(words.begin(), words.end() - 1, ", "), joint, words.back());
}

std::string counted(unsigned long long count, std::string_view noun) {
  return fmt::format("{} {}{}", fmt::group_digits(count), noun, count == 1 ? "" : "s");
}

}  // namespace lockstep::detail
