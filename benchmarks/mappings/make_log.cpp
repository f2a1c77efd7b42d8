// Writes one seeded, serial run of transactions in one of the forms that lockstep reads.

#include <fmt/format.h>
#include <fmt/os.h>

#include <array>
#include <functional>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr std::size_t key_count = 10'000;
constexpr std::uint64_t client_count = 50;
constexpr std::uint64_t checkpoint_every = 1000;

struct Operation {
  bool writes = false;
  std::uint64_t key = 0;
  std::uint64_t value = 0;  ///< 0: a read found nothing
};

/// It reads at `2 * number` and commits one tick later.
struct Transaction {
  std::uint64_t number = 0;
  std::array<Operation, 8> operations;
};

void write_storage(fmt::ostream& out, const Transaction& txn) {
  std::uint64_t seq = txn.number * 20;
  out.print(R"({{"event":"begin","txn":"t{}","read_ts":{},"seq":{}}})"
            "\n",
            txn.number, 2 * txn.number, seq++);
  for (const Operation& op : txn.operations) {
    out.print(R"({{"event":"{}","txn":"t{}","key":"k{}","value":{},"seq":{}}})"
              "\n",
              op.writes ? "write" : "read", txn.number, op.key,
              op.value == 0 ? "null" : std::to_string(op.value), seq++);
  }
  out.print(R"({{"event":"commit","txn":"t{}","commit_ts":{},"seq":{}}})"
            "\n",
            txn.number, 2 * txn.number + 1, seq++);
  if (txn.number % checkpoint_every != 0) return;
  for (const char* mark : {"stable", "oldest"}) {
    out.print(R"({{"event":"set_{}","ts":{},"seq":{}}})"
              "\n",
              mark, 2 * txn.number, seq++);
  }
}

// engine.toml maps this.
void write_engine(fmt::ostream& out, const Transaction& txn) {
  const auto line = [&](std::string_view name, const std::string& attributes) {
    out.print(R"({{"level":"I","msg":"{}","attr":{{"id":"t{}",{}}}}})"
              "\n",
              name, txn.number, attributes);
  };
  line("txn_start", fmt::format(R"("kind":"user","ts":"{:x}")", 2 * txn.number));
  for (std::size_t first = 0; first < txn.operations.size(); first += 2) {
    std::vector<std::string> calls;
    for (const Operation& op : {txn.operations[first], txn.operations[first + 1]}) {
      calls.push_back(fmt::format(R"({{"call":"{}","k":"k{}",{}}})", op.writes ? "insert" : "search", op.key,
                                  op.value == 0 ? R"("rc":2)" : fmt::format(R"("rc":0,"v":{})", op.value)));
    }
    line("batch", fmt::format(R"("items":[{}])", fmt::join(calls, ",")));
  }
  line("txn_commit", fmt::format(R"("ts":"{:x}","durable":{})", 2 * txn.number + 1, 2 * txn.number + 1));
  if (txn.number % checkpoint_every != 0) return;
  for (const char* mark : {"stable", "oldest"}) {
    line("timestamp", fmt::format(R"("which":"{}","ts":"{:x}")", mark, 2 * txn.number));
  }
}

std::string chronos_event(const Transaction& txn) {
  std::vector<std::string> ops;
  ops.reserve(txn.operations.size());
  for (const Operation& op : txn.operations) {
    ops.push_back(fmt::format(R"({{"t":"{}","k":{}{}}})", op.writes ? 'w' : 'r', op.key,
                              op.value == 0 ? "" : fmt::format(R"(,"v":{})", op.value)));
  }
  return fmt::format(R"({{"tid":{},"sid":{},"sts":{{"p":{},"l":0}},"cts":{{"p":{},"l":0}},"ops":[{}]}})",
                     txn.number, txn.number % client_count, 2 * txn.number, 2 * txn.number + 1,
                     fmt::join(ops, ","));
}

void write_jepsen(fmt::ostream& out, const Transaction& txn, bool edn) {
  for (const std::uint64_t done : {0, 1}) {
    std::vector<std::string> ops;
    ops.reserve(txn.operations.size());
    for (const Operation& op : txn.operations) {
      const bool known = op.value != 0 && (op.writes || done == 1);
      const std::string value = known ? std::to_string(op.value) : edn ? "nil" : "null";
      ops.push_back(fmt::format(fmt::runtime(edn ? "[:{} {} {}]" : R"(["{}",{},{}])"), op.writes ? 'w' : 'r',
                                op.key, value));
    }
    const std::uint64_t index = 2 * txn.number + done;
    out.print(fmt::runtime(edn ? "{{:type :{}, :f :txn, :value [{}], :time {}, :process {}, :index {}}}\n"
                               : R"({{"type":"{}","f":"txn","value":[{}],"time":{},"process":{},"index":{}}})"
                                 "\n"),
              done == 1 ? "ok" : "invoke", fmt::join(ops, edn ? " " : ","), index * 1000,
              txn.number % client_count, index);
  }
}

using Writer = std::function<void(fmt::ostream&, const Transaction&)>;

void run(const Writer& write, std::uint64_t count, fmt::ostream& out) {
  std::mt19937_64 random(1);
  std::vector<std::uint64_t> values(key_count);
  std::uint64_t last_value = 0;
  for (Transaction txn{1}; txn.number <= count; ++txn.number) {
    for (Operation& op : txn.operations) {
      op = {random() % 2 == 0, random() % key_count};
      if (op.writes) values[op.key] = ++last_value;
      op.value = values[op.key];
    }
    write(out, txn);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, Writer> forms{
      {"storage", write_storage},
      {"engine", write_engine},
      {"chronos-lines", [](auto& out, const auto& txn) { out.print("{}\n", chronos_event(txn)); }},
      {"chronos-array",
       [](auto& out, const auto& txn) {
         out.print("{}{}", txn.number == 1 ? '[' : ',', chronos_event(txn));
       }},
      {"jepsen-edn", [](auto& out, const auto& txn) { write_jepsen(out, txn, true); }},
      {"jepsen-json", [](auto& out, const auto& txn) { write_jepsen(out, txn, false); }}};
  if (argc != 4 || !forms.contains(argv[1])) {
    fmt::print(stderr,
               "usage: make-log storage|engine|chronos-lines|chronos-array|jepsen-edn|jepsen-json "
               "TRANSACTIONS FILE\n");
    return 2;
  }
  fmt::ostream out = fmt::output_file(argv[3]);
  run(forms.at(argv[1]), std::stoull(argv[2]), out);
  if (std::string_view(argv[1]) == "chronos-array") out.print("]");
  return 0;
}
