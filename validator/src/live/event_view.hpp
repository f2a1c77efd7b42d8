#pragma once

#include <array>
#include <string_view>

#include "lockstep/hooks/event.hpp"
#include "lockstep/ingest/document.hpp"

namespace lockstep::live {

/// Gives a hook's event as the Json that reading its line would give, mostly without reading it.
class EventView {
 public:
  /// Valid until the next call, and no longer than the event. Throws ReadError if the line is nested too
  /// deeply.
  Json of(const hooks::Event& event, std::string_view line);

 private:
  Json view(const hooks::Value& value);
  Json view_list(hooks::Span<hooks::Value> items);
  Json view_object(hooks::Span<hooks::Field> fields);

  std::array<Member, 128> members_;
  std::array<Json, 512> items_;
  std::size_t members_used_ = 0;
  std::size_t items_used_ = 0;
  bool must_parse_ = false;
  Document parsed_;
};

}  // namespace lockstep::live
