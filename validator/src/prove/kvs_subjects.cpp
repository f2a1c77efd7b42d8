#include "lockstep/explorable.hpp"
#include "lockstep/provable.hpp"
#include "prove/subjects.hpp"
#include "subjects/kvs_subject.hpp"

namespace lockstep::proving {

void add_kvs_subjects(Catalog& catalog) {
  using subjects::KvsRoom;
  for (const kvs::ExecutionTest& test : kvs::execution_tests) {
    catalog.add(SubjectEntry{
        .name = "kvs:" + std::string(test.name),
        .summary = "every execution of " + std::string(test.title),
        .settings = {{"keys", "how many keys there are", "2", {}, 1, KvsRoom::keys},
                     {"txns", "how many transactions commit", "3", {}, 1, KvsRoom::txns},
                     {"clients", "how many clients share them", "2", {}, 1, KvsRoom::txns}},
        .explorable = explorable<subjects::KvsSubject<Plain>>(test.level),
        .provable = provable<subjects::KvsSubject<Term>>(test.level),
    });
  }
}

}  // namespace lockstep::proving
