#include "lockstep/ingest/arena.hpp"

#include <algorithm>

namespace lockstep::detail {

void Arena::grow(std::size_t bytes) {
  constexpr std::size_t first_block = 512;
  const std::size_t last = blocks_.empty() ? 0 : static_cast<std::size_t>(end_ - blocks_.back().get());
  const std::size_t size = std::max({bytes, first_block, 2 * last});
  next_ = blocks_.emplace_back(std::make_unique_for_overwrite<std::byte[]>(size)).get();
  end_ = next_ + size;
}

Json Arena::keep(const Json& json) {
  switch (json.kind()) {
    case Json::Kind::string:
      return Json::string(keep(json.text()));
    case Json::Kind::big_integer:
      return Json::big_integer(keep(json.text()));
    case Json::Kind::array: {
      const std::span<const Json> items = json.items();
      Json* kept = allocate<Json>(items.size());
      for (std::size_t i = 0; i < items.size(); ++i) kept[i] = keep(items[i]);
      return Json::array({kept, items.size()});
    }
    case Json::Kind::object: {
      const std::span<const Member> members = json.members();
      auto* kept = allocate<Member>(members.size());
      for (std::size_t i = 0; i < members.size(); ++i)
        kept[i] = {keep(members[i].name), keep(members[i].value)};
      return Json::object({kept, members.size()});
    }
    default:
      return json;
  }
}

}  // namespace lockstep::detail
