#include "shrink/parts.hpp"

#include "lockstep/ingest/document.hpp"
#include "lockstep/model/spelling.hpp"

namespace lockstep::shrinking {
namespace {

/// Writes JSON, counting down through its parts and leaving out the one at which the count runs out.
class PartDropper {
 public:
  explicit PartDropper(std::size_t part) : until_(part) {}

  std::optional<std::string> drop_from(const Json& event) {
    write_object(event, Place::event);
    return dropped_ ? std::optional(std::move(out_)) : std::nullopt;
  }

 private:
  enum class Place { event, nested, state, view, whole };

  bool drops() {
    const bool now = !dropped_ && until_-- == 0;
    dropped_ = dropped_ || now;
    return now;
  }
  void separate() {
    if (out_.back() != '{' && out_.back() != '[') out_ += ',';
  }

  static Place place_of(std::string_view member, Place parent) {
    if (parent == Place::state)
      return detail::equal_ignoring_case(member, "latest") ? Place::state : Place::whole;
    if (parent == Place::event && detail::equal_ignoring_case(member, "state")) return Place::state;
    return parent == Place::event && detail::equal_ignoring_case(member, "view") ? Place::view
                                                                                 : Place::nested;
  }

  void write_object(const Json& object, Place place) {
    out_ += '{';
    for (const Member& member : object.members()) {
      const Place inner = place_of(member.name, place);
      if ((place == Place::state || inner == Place::state) && drops()) continue;
      separate();
      append_json(out_, Json::string(member.name));
      out_ += ':';
      if (member.value.is_object() && inner != Place::whole) {
        write_object(member.value, inner);
      } else if (member.value.is_array() && inner != Place::whole) {
        write_list(member.value, inner);
      } else {
        append_json(out_, member.value);
      }
    }
    out_ += '}';
  }

  void write_list(const Json& list, Place place) {
    out_ += '[';
    for (const Json& item : list.items()) {
      if ((place == Place::view || item.is_array() || item.is_object()) && drops()) continue;
      separate();
      append_json(out_, item);
    }
    out_ += ']';
  }

  std::size_t until_;
  bool dropped_ = false;
  std::string out_;
};

}  // namespace

std::optional<std::string> without_part(std::string_view event, std::size_t part) {
  return PartDropper(part).drop_from(Document::parse(event).json());
}

}  // namespace lockstep::shrinking
