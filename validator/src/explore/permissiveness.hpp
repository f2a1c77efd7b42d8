#pragma once

#include <set>

#include "explore/histories.hpp"
#include "explore/limits.hpp"

namespace lockstep::exploring {

/// Histories up to the names of transactions and keys: of each class, the least.
using HistoryClasses = std::set<History>;

HistoryClasses classes_of(const std::vector<History>& histories, const HistoryBounds& bounds);

/// Throws BadInput if the bounds hold too many histories to try them all.
void check_census_size(const HistoryBounds& bounds);
/// Every history within the bounds that the judge's model allows. Throws Undecided if the budget runs out.
HistoryClasses allowed_histories(const HistoryJudge& judge, const HistoryBounds& bounds,
                                 const Budget& budget);

}  // namespace lockstep::exploring
