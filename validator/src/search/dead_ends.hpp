#pragma once

#include <string>
#include <vector>

#include "lockstep/report.hpp"
#include "search/window.hpp"

namespace lockstep::search {

/// The evidence that one call cannot be placed: why each order that reached it failed there.
class DeadEnds {
 public:
  /// Records why the window's first call is refused. `is_final`: no other call is left to try before it.
  void add(const Calls& calls, const Window& window, StepPool& pool, bool is_final);
  [[nodiscard]] bool empty() const { return tried_ == 0; }
  [[nodiscard]] bool has_enough() const;

  [[nodiscard]] Violation violation(const Calls& calls, Calls::Index stuck, const StepPool& pool) const;
  /// Adds the table of orders.
  void summarize(Report& report) const;

 private:
  struct Order {
    std::vector<Origin> before;  ///< the overlapping calls that stood before the stuck one
    Violation reason;
    bool is_final;
  };
  std::vector<Order> orders_;
  std::size_t tried_ = 0;
  bool overlapped_ = false;
};

/// `among 12 calls that overlap here, from time 100 to 180`.
std::string describe_stretch(const Calls& calls, Calls::Index at);

}  // namespace lockstep::search
