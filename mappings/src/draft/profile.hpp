#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "lockstep/ingest/json.hpp"

namespace lockstep::mappings {

/// What was seen at one pointer. Null is not counted as a value of any form.
struct FieldProfile {
  std::string pointer;
  std::string name;  ///< the pointer's last part
  std::string example;
  std::uint64_t count = 0;
  std::vector<std::string> words;  ///< its different values as text, unless there are many
  bool many_words = false;
  bool all_strings = true;
  bool all_names = true;
  bool all_timestamps = true;
  bool all_hex = true;
  bool all_times = true;
  bool is_list = false;
  bool is_object = false;
};

/// The fields of some events, in bounded memory. Those of the objects in a list have a profile of their own.
class Profile {
 public:
  void add(const Json& event) {
    ++count;
    add_members(event, "", 0);
  }
  [[nodiscard]] const FieldProfile* find(const std::string& pointer) const;

  std::uint64_t count = 0;
  std::vector<FieldProfile> fields;                    ///< in the order of their first appearance
  std::vector<std::pair<std::string, Profile>> lists;  ///< by the list's pointer; its fields start with `@`

 private:
  void add_members(const Json& object, const std::string& pointer, int depth);
  void add_elements(const Json& list, const std::string& pointer);

  std::map<std::string, std::size_t> places_;
};

}  // namespace lockstep::mappings
