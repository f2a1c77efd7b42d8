// Writes a seeded history of a simulated multi-version store, whose clients overlap in time.
//
// usage: make-history FILE TRANSACTIONS [SHAPE...]
//   timestamps   log read_ts and commit_ts
//   clocks       log start and end
//   serial       an update reads only keys that did not change under it, so the run is serializable
//   hot          every transaction reads key 0, and writes it unless that conflicts
//   anonymous    every transaction is a client of its own
//   lagging      every tenth client only reads, from a snapshot half as old as the history
//   partitioned  the two halves of the clients never see each other: causal, but no consistent prefix
//   broken       the last transaction but one loses an update

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace {

constexpr std::size_t key_count = 10'000;
constexpr std::size_t client_count = 50;
constexpr int operations_each = 15;

struct Version {
  std::uint64_t commit_ts;
  std::uint64_t value;  ///< 0: none
};

class Simulation {
 public:
  explicit Simulation(const std::set<std::string>& shapes)
      : timestamps_(shapes.contains("timestamps")),
        clocks_(shapes.contains("clocks")),
        serial_(shapes.contains("serial")),
        hot_(shapes.contains("hot")),
        anonymous_(shapes.contains("anonymous")),
        lagging_(shapes.contains("lagging")),
        partitioned_(shapes.contains("partitioned")) {}

  /// Commits the running transaction of some client, which then begins its next.
  void commit(bool loses_update) {
    const std::size_t client = random_() % client_count;
    const bool lags = lagging_ && client % 10 == 0;
    const std::uint64_t read_ts = lags ? now_ / 2 : snapshots_[client];
    const std::size_t side = partitioned_ ? client % 2 * key_count : 0;
    ++now_;
    line_.clear();
    write(R"({{"event":"commit","txn":{},)", now_);
    if (!anonymous_) write(R"("client":{},)", client);
    write(R"("ops":[)");
    if (hot_) read(side, read_ts);
    if (hot_ && !lags && !has_changed(side, read_ts)) update(side);
    if (loses_update) lose_update(side + 1);
    for (int i = hot_ ? 2 : 0; i < operations_each; ++i) {
      const bool writes = !lags && random_() % 2 == 0;
      std::size_t key = 0;
      do {
        key = side + 1 + random_() % (key_count - 1);
      } while ((writes || serial_) && has_changed(key, read_ts));
      writes ? update(key) : read(key, read_ts);
    }
    line_.back() = ']';
    if (timestamps_) write(R"(,"read_ts":{},"commit_ts":{})", read_ts, now_);
    if (clocks_) write(R"(,"start":{},"end":{})", 10 * read_ts + 5, 10 * now_);
    write("}}\n");
    std::fwrite(line_.data(), 1, line_.size(), stdout);
    snapshots_[client] = now_;
  }

 private:
  template <class... Args>
  void write(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(std::back_inserter(line_), format, std::forward<Args>(args)...);
  }

  [[nodiscard]] bool has_changed(std::size_t key, std::uint64_t read_ts) const {
    const std::uint64_t newest = versions_[key].back().commit_ts;
    return newest > read_ts && newest != now_;
  }

  void read(std::size_t key, std::uint64_t read_ts) {
    const std::vector<Version>& versions = versions_[key];
    const std::uint64_t at = versions.back().commit_ts == now_ ? now_ : read_ts;
    const auto seen = std::partition_point(versions.begin(), versions.end(),
                                           [&](const Version& v) { return v.commit_ts <= at; });
    if (seen[-1].value == 0) return write(R"(["r",{},null],)", key % key_count);
    write(R"(["r",{},{}],)", key % key_count, seen[-1].value);
  }

  void update(std::size_t key) {
    versions_[key].push_back({now_, ++written_});
    write(R"(["w",{},{}],)", key % key_count, written_);
  }

  void lose_update(std::size_t key) {
    read(key, versions_[key].back().commit_ts - 1);
    update(key);
  }

  bool timestamps_;
  bool clocks_;
  bool serial_;
  bool hot_;
  bool anonymous_;
  bool lagging_;
  bool partitioned_;
  std::mt19937_64 random_{1};
  std::vector<std::vector<Version>> versions_{2 * key_count, {{0, 0}}};  ///< a set of keys for each side
  std::vector<std::uint64_t> snapshots_ = std::vector<std::uint64_t>(client_count);
  std::uint64_t now_ = 0;
  std::uint64_t written_ = 0;
  std::string line_;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    fmt::print(stderr, "usage: make-history FILE TRANSACTIONS [SHAPE...]\n");
    return 2;
  }
  if (std::freopen(argv[1], "w", stdout) == nullptr) {
    std::perror(argv[1]);
    return 2;
  }
  const std::uint64_t count = std::stoull(argv[2]);
  const std::set<std::string> shapes(argv + 3, argv + argc);
  Simulation simulation(shapes);
  for (std::uint64_t left = count; left > 0; --left)
    simulation.commit(left == 2 && shapes.contains("broken"));
  return std::fflush(stdout) == 0 ? 0 : 1;
}
