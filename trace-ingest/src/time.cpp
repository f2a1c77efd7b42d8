#include "lockstep/ingest/time.hpp"

#include <chrono>

#include "text.hpp"

namespace lockstep {
namespace {

class TimeScanner {
 public:
  explicit TimeScanner(std::string_view text) : rest_(text) {}

  /// Passes the next character if it is one of these.
  bool take(std::string_view choices) {
    for (const char choice : choices) {
      if (!rest_.starts_with(choice)) continue;
      rest_.remove_prefix(1);
      return true;
    }
    return false;
  }

  int number(int digits, int most) {
    int value = 0;
    for (int i = 0; i < digits; ++i) value = value * 10 + digit();
    if (value > most) valid_ = false;
    return value;
  }

  /// Digits past the ninth are dropped.
  std::int64_t nanoseconds() {
    std::int64_t value = 0;
    std::int64_t weight = 100'000'000;
    do {
      value += digit() * weight;
      weight /= 10;
    } while (at_digit());
    return value;
  }

  int zone_seconds() {
    take(" ");
    if (rest_ == "UTC") rest_ = {};
    if (take("Zz")) return 0;
    const int sign = take("+") ? 1 : take("-") ? -1 : 0;
    if (sign == 0) return 0;
    const int hours = number(2, 23);
    const int minutes = take(":") || at_digit() ? number(2, 59) : 0;
    return sign * (hours * 60 + minutes) * 60;
  }

  [[nodiscard]] bool at_digit() const { return !rest_.empty() && ingest::is_digit(rest_[0]); }
  [[nodiscard]] bool read_all() const { return valid_ && rest_.empty(); }

 private:
  int digit() {
    if (!at_digit()) {
      valid_ = false;
      return 0;
    }
    const int value = rest_[0] - '0';
    rest_.remove_prefix(1);
    return value;
  }

  std::string_view rest_;
  bool valid_ = true;
};

}  // namespace

std::optional<std::int64_t> parse_time(std::string_view text) {
  TimeScanner scan(text);
  const int year = scan.number(4, 2261);
  scan.take("-");
  const int month = scan.number(2, 12);
  scan.take("-");
  const int day = scan.number(2, 31);
  if (!scan.take("Tt ")) return std::nullopt;
  const int hour = scan.number(2, 23);
  scan.take(":");
  const int minute = scan.number(2, 59);
  const int second = scan.take(":") || scan.at_digit() ? scan.number(2, 60) : 0;
  const std::int64_t fraction = scan.take(".,") ? scan.nanoseconds() : 0;
  const int zone = scan.zone_seconds();

  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!scan.read_all() || year < 1678 || !date.ok()) return std::nullopt;
  const std::int64_t days = std::chrono::sys_days(date).time_since_epoch().count();
  return (((days * 24 + hour) * 60 + minute) * 60 + second - zone) * 1'000'000'000 + fraction;
}

}  // namespace lockstep
