#include "prove/picks.hpp"

#include <algorithm>

namespace lockstep::proving {

void Stepper::expand(const Words& state, Offering offering, const Visit& visit) {
  visit_ = &visit;
  system_.expand(state, offering, *this);
}

Int Stepper::integer(std::size_t level, int least, int most) {
  if (least == most) return least;
  const auto checked = [](int end) { return detail::constant_value(detail::constant(end)); };
  return Int::of(placeholder(Variable::Sort::integer, level, {checked(least), checked(most)}));
}

Int Stepper::timestamp(std::size_t level, int max_ts) {
  picks_timestamps_ = true;
  if (bounded_ && max_ts < 1) throw BadInput("max_ts must be at least 1");
  return Int::of(placeholder(Variable::Sort::timestamp, level, {1, bounded_ ? max_ts : Range::endless}));
}

Bool Stepper::member(std::size_t level, int index) {
  return Bool::of(placeholder(Variable::Sort::flag, level, {index, index}));
}

TermId Stepper::placeholder(Variable::Sort sort, std::size_t level, Range range) {
  const auto [place, is_new] =
      placeholders_.try_emplace({static_cast<int>(sort), static_cast<int>(level), range.least, range.most});
  if (is_new) {
    std::string name = (sort == Variable::Sort::timestamp ? "ts" : "pick") + std::to_string(level);
    if (sort == Variable::Sort::flag) name += ".has" + std::to_string(range.least);
    place->second = Pool::current().add_variable({std::move(name), sort, range, true});
  }
  return place->second;
}

std::function<TermId(TermId)> PickNames::take(const TermMove& move, Past& past) {
  const Site site = site_of(move);
  const Step taken = step(past, site);
  past = taken.after;
  return [this, site, repeats = taken.repeats](TermId placeholder) {
    const auto [place, is_new] = variables_.try_emplace({site, repeats, placeholder});
    if (is_new) {
      Variable variable = Pool::current().variable(placeholder);
      variable.name = site_names_[site] + "." + variable.name;
      variable.placeholder = false;
      place->second = Pool::current().add_variable(std::move(variable));
    }
    return place->second;
  };
}

PickNames::Site PickNames::site_of(const TermMove& move) {
  std::string name(move.action);
  for (std::size_t i = 0; i < move.indices.size(); ++i) (name += '_') += std::to_string(move.indices[i]);
  const auto [place, is_new] = sites_.try_emplace(name, site_names_.size());
  if (is_new) site_names_.push_back(std::move(name));
  return place->second;
}

PickNames::Step PickNames::step(Past past, Site site) {
  const auto [known, is_new] = steps_.try_emplace({past, site});
  if (!is_new) return known->second;
  std::vector<Site> sites = pasts_[past];
  const auto repeats = static_cast<std::uint32_t>(std::ranges::count(sites, site));
  sites.insert(std::ranges::upper_bound(sites, site), site);
  const auto [after, is_new_past] = past_ids_.try_emplace(sites, pasts_.size());
  if (is_new_past) pasts_.push_back(std::move(sites));
  return known->second = {after->second, repeats};
}

}  // namespace lockstep::proving
