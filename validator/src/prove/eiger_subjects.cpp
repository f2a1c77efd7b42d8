#include "lockstep/explorable.hpp"
#include "lockstep/provable.hpp"
#include "prove/subjects.hpp"
#include "subjects/eiger_subject.hpp"

namespace lockstep::proving {
namespace {

SubjectEntry eiger_entry(std::string name, std::string summary, eiger::ReadRule rule) {
  using subjects::EigerRoom;
  // With exact clocks nothing is left to pick, and a proof would show no more than `explore` does.
  ProvableSubject proof = *provable<subjects::EigerSubject<Term>>(rule);
  proof.presets = {{"clocks", "skewed"}};
  SubjectEntry entry{
      .name = std::move(name),
      .summary = std::move(summary),
      .settings =
          {{"keys", "how many keys there are, each on its own server", "2", {}, 1, EigerRoom::keys},
           {"clients", "how many clients there are", "2", {}, 1, EigerRoom::clients},
           {"txns", "how many transactions the clients run in all", "2", {}, 1, EigerRoom::txns},
           {"clocks", "skewed clocks, as under prove, may jump between events", "exact", {"exact", "skewed"}},
           {"max_ts", "how far skewed clocks may jump", "10", {}, 1, 100}},
      .explorable = explorable<subjects::EigerSubject<Plain>>(rule),
      .provable = std::make_shared<ProvableSubject>(std::move(proof)),
  };
  for (const eiger::NamedFault& fault : eiger::faults) {
    entry.faults.push_back({std::string(fault.name), std::string(fault.summary)});
  }
  return entry;
}

}  // namespace

void add_eiger_subjects(Catalog& catalog) {
  catalog.add(
      eiger_entry("eiger-port-plus", "every run of the Eiger-PORT+ protocol", eiger::ReadRule::port_plus));
  catalog.add(eiger_entry("eiger-port",
                          "the same with the read rule of Eiger-PORT, which lets clients diverge",
                          eiger::ReadRule::port));
}

}  // namespace lockstep::proving
