#pragma once

#include <getopt.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace example {

/// An example's options. Bad usage throws std::invalid_argument; `--help` prints them and exits.
class CommandLine {
 public:
  explicit CommandLine(std::string summary) : summary_(std::move(summary)) {}

  void flag(const char* name, bool& given, const std::string& help) {
    entries_.push_back({name, "", help, [&given](const std::string&) { given = true; }});
  }

  void text(const char* name, const char* placeholder, std::string& target, const std::string& help) {
    entries_.push_back({name, placeholder, help, [&target](const std::string& given) { target = given; }});
  }

  void number(const char* name, std::uint64_t& target, std::uint64_t least, std::uint64_t most,
              const std::string& help) {
    const std::string preset = target >= least ? " (default " + std::to_string(target) + ")" : "";
    entries_.push_back(
        {name, "N", help + preset, [=, &target](const std::string& given) {
           const char* const end = given.data() + given.size();
           const auto parsed = std::from_chars(given.data(), end, target);
           if (parsed.ec == std::errc() && parsed.ptr == end && target >= least && target <= most) return;
           refuse(name, "a number from " + std::to_string(least) + " to " + std::to_string(most), given);
         }});
  }

  template <typename Choice>
  void choice(const char* name, Choice& target, const std::vector<std::pair<std::string, Choice>>& choices,
              const std::string& help) {
    std::string words;
    for (const auto& choice : choices) words += (words.empty() ? "" : ", ") + choice.first;
    entries_.push_back({name, "NAME", help + ": " + words, [=, &target](const std::string& given) {
                          const auto found =
                              std::ranges::find(choices, given, &std::pair<std::string, Choice>::first);
                          if (found == choices.end()) refuse(name, "one of " + words, given);
                          target = found->second;
                        }});
  }

  void parse(int argc, char** argv) const {
    std::vector<option> options;
    options.reserve(entries_.size() + 2);
    for (const Entry& entry : entries_) {
      const int code = first_code + static_cast<int>(options.size());
      options.push_back(
          {entry.name, entry.placeholder.empty() ? no_argument : required_argument, nullptr, code});
    }
    options.push_back({"help", no_argument, nullptr, 'h'});
    options.push_back({});
    for (int code = 0; (code = getopt_long(argc, argv, "h", options.data(), nullptr)) != -1;) {
      if (code == 'h') print_help_and_exit();
      if (code < first_code) throw std::invalid_argument("--help lists the options");
      entries_[code - first_code].take(optarg != nullptr ? optarg : "");
    }
    if (optind < argc) throw std::invalid_argument(std::string("unexpected argument: ") + argv[optind]);
  }

 private:
  static constexpr int first_code = 256;
  struct Entry {
    const char* name;
    std::string placeholder;
    std::string help;
    std::function<void(const std::string&)> take;
  };

  [[noreturn]] static void refuse(const std::string& name, const std::string& wanted,
                                  const std::string& given) {
    throw std::invalid_argument("--" + name + " takes " + wanted + ", not \"" + given + "\"");
  }

  [[noreturn]] void print_help_and_exit() const {
    std::printf("%s\n\n", summary_.c_str());
    for (const Entry& entry : entries_) {
      std::printf("  --%-22s %s\n", (entry.name + (" " + entry.placeholder)).c_str(), entry.help.c_str());
    }
    std::exit(0);
  }

  std::string summary_;
  std::vector<Entry> entries_;
};

}  // namespace example
