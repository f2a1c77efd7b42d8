#include "prove/storage_proof.hpp"

#include "lockstep/provable.hpp"
#include "prove/subjects.hpp"

namespace lockstep::proving {

void add_storage_proof(Catalog& catalog) {
  // Spare room costs time in every step, so the bounds that an unrolling can reach have their own.
  const auto make = [](const SubjectOptions& options) -> std::unique_ptr<detail::TermSystem> {
    if (options.settings.integer("txns") <= 3 && options.settings.integer("keys") <= 2) {
      return std::make_unique<detail::TermSystemOf<ProvedStorage<Term, 3, 2>>>(options);
    }
    using Largest = ProvedStorage<Term, 5, 4>;
    return std::make_unique<detail::TermSystemOf<Largest>>(options);
  };
  catalog.add(
      SubjectEntry{.name = "storage", .provable = std::make_shared<ProvableSubject>(ProvableSubject{make})});
}

}  // namespace lockstep::proving
