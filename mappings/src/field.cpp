#include "lockstep/mapping/field.hpp"

#include "lockstep/model/spelling.hpp"
#include "lockstep/model/violation.hpp"

namespace lockstep {

const Json* Field::find_in_any_case(std::string_view name) const {
  if (json_ == nullptr || !json_->is_object()) return nullptr;
  for (const Member& member : json_->members()) {
    if (member.name.size() == name.size() && detail::equal_ignoring_case(member.name, name))
      return &member.value;
  }
  return nullptr;
}

void Field::refuse(std::string_view wanted) const {
  const std::string quoted = '"' + std::string(label_) + '"';
  if (json_ == nullptr) throw BadInput("the event lacks " + quoted);
  throw BadInput(quoted + " must be " + std::string(wanted) + ", not " + describe(*json_));
}

}  // namespace lockstep
