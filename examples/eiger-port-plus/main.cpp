#include <cstdio>

#include "eiger-port-plus/schedules.hpp"
#include "lockstep/hooks/file_sink.hpp"
#include "support/command_line.hpp"

namespace example::eiger {
namespace {

using lockstep::eiger::Fault;
using lockstep::eiger::ReadRule;

struct Options {
  std::string output = "-";
  std::uint64_t keys = 3;
  std::uint64_t clients = 3;
  std::uint64_t txns = 200;
  std::uint64_t seed = 1;
  ReadRule rule = ReadRule::port_plus;
  Fault fault = Fault::none;
  bool divergence = false;
};

Options parse_options(int argc, char** argv) {
  std::vector<std::pair<std::string, Fault>> faults{{"none", Fault::none}};
  for (const auto& known : lockstep::eiger::faults) faults.emplace_back(known.name, known.fault);
  Options options;
  CommandLine line(
      "Runs Eiger-PORT+ over a network that delays and reorders, and records the protocol's events.");
  line.text("output", "FILE", options.output, "where to record; default standard output");
  line.number("keys", options.keys, 1, 1000, "keys, each on its own server");
  line.number("clients", options.clients, 1, 1000, "clients");
  line.number("txns", options.txns, 1, 1'000'000, "transactions in all");
  line.number("seed", options.seed, 0, UINT64_MAX, "decides every choice");
  line.choice<ReadRule>("read-rule", options.rule,
                        {{"eiger-port-plus", ReadRule::port_plus}, {"eiger-port", ReadRule::port}},
                        "how a server picks a version");
  line.choice("fault", options.fault, faults, "what to plant");
  line.flag("divergence", options.divergence, "run the paper's Figure 2 in place of random transactions");
  line.parse(argc, argv);
  return options;
}

void run(const Options& options) {
  lockstep::hooks::Recorder recorder;
  recorder.add<lockstep::hooks::FileSink>(options.output == "-" ? "/dev/stdout" : options.output);
  if (options.divergence) {
    Cluster cluster({"x", "y"}, 2, options.rule, options.fault, recorder);
    run_divergence(cluster);
  } else {
    std::vector<std::string> keys(options.keys);
    for (std::size_t key = 0; key < keys.size(); ++key) keys[key] = "k" + std::to_string(key);
    Cluster cluster(std::move(keys), static_cast<int>(options.clients), options.rule, options.fault,
                    recorder);
    run_at_random(cluster, options.txns, options.seed);
  }
  recorder.close();
}

}  // namespace
}  // namespace example::eiger

int main(int argc, char** argv) {
  try {
    example::eiger::run(example::eiger::parse_options(argc, argv));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "eiger-port-plus: %s\n", error.what());
    return 2;
  }
}
