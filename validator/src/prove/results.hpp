#pragma once

#include "lockstep/prove.hpp"
#include "prove/obligations.hpp"

namespace lockstep::proving {

/// Adds the tables `obligations` and `actions`, and warns of what a finished proof leaves unchecked.
/// `finished` says that the ledger holds every step that there is.
void add_results(Report& report, const Ledger& ledger, bool finished);

/// Hands each obligation to ProveOptions::smt2, if there is one.
void export_obligations(const Ledger& ledger, const ProveOptions& options, bool finished);

/// Why a finished proof with no refutation still shows nothing; empty if it shows something.
std::string why_vacuous(const Ledger& ledger, const ProveOptions& options);

}  // namespace lockstep::proving
