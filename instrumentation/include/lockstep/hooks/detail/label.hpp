#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace lockstep::hooks::detail {

/// A field's name, and its value if that is a fixed word, turned into JSON while compiling: `,"txn":`.
/// Neither may need an escape.
struct Label {
  constexpr explicit Label(std::string_view field, std::string_view fixed = {}) : name(field), word(fixed) {
    append(",\"", name, "\":");
    if (!word.empty()) append("\"", word, "\"");
  }

  std::array<char, 32> json{};
  std::size_t size = 0;
  std::string_view name;
  std::string_view word;

 private:
  constexpr void append(std::string_view before, std::string_view text, std::string_view after) {
    for (const char c : before) json[size++] = c;
    for (const char c : text) json[size++] = c;
    for (const char c : after) json[size++] = c;
  }
};

/// Those of the typed hooks.
namespace labels {

inline constexpr Label begin("event", "begin");
inline constexpr Label read("event", "read");
inline constexpr Label write("event", "write");
inline constexpr Label remove("event", "remove");
inline constexpr Label prepare("event", "prepare");
inline constexpr Label commit("event", "commit");
inline constexpr Label abort("event", "abort");
inline constexpr Label txn("txn");
inline constexpr Label key("key");
inline constexpr Label value("value");
inline constexpr Label read_ts("read_ts");
inline constexpr Label prepare_ts("prepare_ts");
inline constexpr Label commit_ts("commit_ts");
inline constexpr Label state("state");
inline constexpr Label called("call");
inline constexpr Label returned("return");
inline constexpr std::array<Label, 4> statuses{Label("status", "ok"), Label("status", "not_found"),
                                               Label("status", "rollback"),
                                               Label("status", "prepare_conflict")};

}  // namespace labels
}  // namespace lockstep::hooks::detail
