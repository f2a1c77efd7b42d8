#pragma once

#include <string>
#include <vector>

#include "lockstep/report.hpp"
#include "search/window.hpp"

namespace lockstep::search {

/// The evidence that one call cannot be placed: why each order that reached it failed there.
class DeadEnds {
 public:
  /// Records why the window's first call is stuck.
  void add(const Calls& calls, const Window& window, StepPool& pool);
  [[nodiscard]] bool empty() const { return orders_.empty(); }
  [[nodiscard]] bool has_enough() const;

  [[nodiscard]] Violation violation(const Calls& calls, Calls::Index stuck, const StepPool& pool) const;
  /// Adds the table of orders.
  void summarize(Report& report) const;

 private:
  struct Order {
    std::vector<Origin> before;  ///< the overlapping calls that stood before the stuck one
    Violation reason;
  };
  std::vector<Order> orders_;
  std::size_t tried_ = 0;
  bool overlapped_ = false;
};

/// `among 12 calls that overlap this one, from time 100 to 180`.
std::string describe_stretch(const Calls& calls, Calls::Index at);

}  // namespace lockstep::search
