#include "output.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstring>

namespace lockstep::cli {
namespace {

using Clock = std::chrono::steady_clock;

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return isatty(descriptor) != 0 && (kind == nullptr || std::strcmp(kind, "dumb") != 0);
}

bool wants_colour(int descriptor) {
  const char* refusal = std::getenv("NO_COLOR");
  return is_terminal(descriptor) && (refusal == nullptr || *refusal == '\0');
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw BadInput(std::string("cannot write to standard output: ") + std::strerror(errno));
  }
}

void diagnose(std::string_view text) {
  static spdlog::logger logger = [] {
    spdlog::logger plain("lockstep", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    plain.set_pattern("%v");
    return plain;
  }();
  if (text.ends_with('\n')) text.remove_suffix(1);
  logger.log(spdlog::level::err, spdlog::string_view_t(text.data(), text.size()));
}

void print_report(const Report& report, bool as_json) {
  if (as_json) return print(render_json(report) + '\n');
  if (report.verdict == Verdict::error) return diagnose(render_text(report, wants_colour(STDERR_FILENO)));
  print(render_text(report, wants_colour(STDOUT_FILENO)));
}

ProgressLine::ProgressLine()
    : terminal_(is_terminal(STDERR_FILENO)), next_(Clock::now() + std::chrono::milliseconds(500)) {}

ProgressLine::~ProgressLine() { clear(); }

bool ProgressLine::due() const { return terminal_ && Clock::now() >= next_; }

void ProgressLine::show(std::string_view text) {
  if (!terminal_) return;
  winsize size{};
  const std::size_t columns =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  // A line that wraps could not be rewritten.
  std::fprintf(stderr, "\r%s\x1b[K", printable(text).substr(0, columns - 1).c_str());
  shown_ = true;
  next_ = Clock::now() + std::chrono::milliseconds(200);
}

void ProgressLine::clear() {
  if (std::exchange(shown_, false)) std::fputs("\r\x1b[K", stderr);
}

std::function<void(std::uint64_t, const ReadStatus&)> progress_of_reading(ProgressLine& line) {
  return [&line, start = Clock::now()](std::uint64_t events, const ReadStatus& status) {
    if (!line.due()) return;
    const std::chrono::duration<double> elapsed = Clock::now() - start;
    const auto rate = static_cast<std::uint64_t>(static_cast<double>(events) / elapsed.count());
    const std::string share =
        status.bytes_in_all == 0 ? "" : fmt::format("{}%, ", 100 * status.bytes_read / status.bytes_in_all);
    line.show(
        fmt::format("{}{} events, {} a second", share, fmt::group_digits(events), fmt::group_digits(rate)));
  };
}

}  // namespace lockstep::cli
