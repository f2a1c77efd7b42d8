#include "live/event_view.hpp"

namespace lockstep::live {

Json EventView::of(const hooks::Event& event, std::string_view line) {
  members_used_ = items_used_ = 0;
  // Only with an escape can a string in the line differ from the bytes that the hook was given.
  must_parse_ = line.find('\\') != std::string_view::npos;
  const Json json = view_object(event.fields());
  if (!must_parse_) return json;
  parsed_ = Document::parse(line);
  return parsed_.json();
}

Json EventView::view(const hooks::Value& value) {
  using Kind = hooks::Value::Kind;
  switch (value.kind()) {
    case Kind::null:
      break;
    case Kind::boolean:
      return Json::boolean(value.as_boolean());
    case Kind::integer:
      return Json::integer(value.as_integer());
    case Kind::unsigned_integer:
      return Json::unsigned_integer(value.as_unsigned());
    case Kind::real:  // its line may hold an integer or a string
      must_parse_ = true;
      break;
    case Kind::bytes:
      return Json::string(value.bytes());
    case Kind::timestamp: {
      const std::array<hooks::Value, 2> parts{value.as_timestamp().high, value.as_timestamp().low};
      return view_list({parts.data(), parts.size()});
    }
    case Kind::list:
      return view_list(value.items());
    case Kind::object:
      return view_object(value.fields());
  }
  return {};
}

Json EventView::view_list(hooks::Span<hooks::Value> items) {
  must_parse_ = must_parse_ || items.size() > items_.size() - items_used_;
  if (must_parse_) return {};
  Json* const first = items_.data() + items_used_;
  items_used_ += items.size();
  Json* next = first;
  for (const hooks::Value& item : items) *next++ = view(item);
  return Json::array({first, next});
}

Json EventView::view_object(hooks::Span<hooks::Field> fields) {
  must_parse_ = must_parse_ || fields.size() > members_.size() - members_used_;
  if (must_parse_) return {};
  Member* const first = members_.data() + members_used_;
  members_used_ += fields.size();
  Member* next = first;
  for (const auto& [name, value] : fields) {
    *next++ = {name, value.kind() == hooks::Value::Kind::bytes ? Json::string(value.bytes()) : view(value)};
  }
  return Json::object({first, next});
}

}  // namespace lockstep::live
