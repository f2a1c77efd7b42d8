#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "byte_stream.hpp"
#include "limits.hpp"
#include "text.hpp"

namespace lockstep::ingest {
namespace {

using namespace std::string_view_literals;

/// Looks at the first bytes of a stream, and then gives all of it.
class PeekedStream final : public ByteStream {
 public:
  explicit PeekedStream(std::unique_ptr<ByteStream> source) : source_(std::move(source)) {
    constexpr std::size_t enough = 4;
    while (size_ < enough && !ended_) {
      const std::size_t more = source_->read(std::span(head_).subspan(size_));
      size_ += more;
      ended_ = more == 0;
    }
  }

  [[nodiscard]] std::string_view head() const { return {head_.data(), size_}; }

  std::size_t read(std::span<char> buffer) override {
    if (given_ == size_) return ended_ ? 0 : source_->read(buffer);
    const std::size_t size = head().copy(buffer.data(), buffer.size(), given_);
    given_ += size;
    return size;
  }
  [[nodiscard]] bool cut_short() const override { return source_->cut_short(); }

 private:
  std::unique_ptr<ByteStream> source_;
  std::array<char, 1024> head_{};
  std::size_t size_ = 0;
  std::size_t given_ = 0;
  bool ended_ = false;
};

struct WideEncoding {
  std::size_t width = 1;
  bool big_endian = false;
};

/// UTF-16 or UTF-32, as UTF-8.
class WideStream final : public ByteStream {
 public:
  WideStream(std::unique_ptr<ByteStream> source, WideEncoding encoding)
      : source_(std::move(source)), encoding_(encoding) {}

  std::size_t read(std::span<char> buffer) override {
    while (given_ == narrow_.size()) {
      if (damaged_) throw Malformed("the text is not valid UTF-" + std::to_string(8 * encoding_.width));
      const std::size_t size = source_->read(buffer);
      if (size == 0) return 0;
      wide_.append(buffer.data(), size);
      convert();
    }
    const std::size_t size = narrow_.copy(buffer.data(), buffer.size(), given_);
    given_ += size;
    return size;
  }
  [[nodiscard]] bool cut_short() const override { return !wide_.empty() || source_->cut_short(); }

 private:
  [[nodiscard]] std::uint32_t unit(std::size_t at) const {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < encoding_.width; ++i) {
      value = value << 8 |
              static_cast<unsigned char>(wide_[at + (encoding_.big_endian ? i : encoding_.width - 1 - i)]);
    }
    return value;
  }

  void convert() {
    narrow_.clear();
    given_ = 0;
    std::size_t at = 0;
    for (; at + encoding_.width <= wide_.size() && !damaged_; at += encoding_.width) {
      std::uint32_t code = unit(at);
      if (encoding_.width == 2 && code >= 0xd800 && code < 0xdc00) {
        if (at + 4 > wide_.size()) break;
        at += 2;
        const std::uint32_t low = unit(at);
        if (low >= 0xdc00 && low < 0xe000) code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
      }
      damaged_ = (code >= 0xd800 && code < 0xe000) || code > 0x10ffff;
      if (!damaged_) append_utf8(narrow_, code);
    }
    wide_.erase(0, at);
  }

  std::unique_ptr<ByteStream> source_;
  WideEncoding encoding_;
  std::string wide_;
  std::string narrow_;
  std::size_t given_ = 0;
  bool damaged_ = false;
};

/// For a file whose lines end in a carriage return alone.
class ReturnStream final : public ByteStream {
 public:
  explicit ReturnStream(std::unique_ptr<ByteStream> source) : source_(std::move(source)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = source_->read(buffer);
    for (char& c : buffer.first(size)) {
      const bool is_return = c == '\r';
      c = is_return ? '\n' : c == '\n' && after_return_ ? ' ' : c;
      after_return_ = is_return;
    }
    return size;
  }
  [[nodiscard]] bool cut_short() const override { return source_->cut_short(); }

 private:
  std::unique_ptr<ByteStream> source_;
  bool after_return_ = false;
};

// With no byte-order mark, the zero bytes of the first ASCII characters tell.
WideEncoding encoding_of(std::string_view head) {
  std::string zeros(head.substr(0, 4));
  for (char& c : zeros) c = c == 0 ? '0' : 'x';
  if (head.starts_with("\xff\xfe\0\0"sv) || zeros == "x000") return {4, false};
  if (head.starts_with("\0\0\xfe\xff"sv) || zeros == "000x") return {4, true};
  if (head.starts_with("\xff\xfe") || zeros == "x0x0") return {2, false};
  if (head.starts_with("\xfe\xff") || zeros == "0x0x") return {2, true};
  return {};
}

bool is_zstd(std::string_view head) {
  const bool skippable_frame =
      head.size() >= 4 && (head[0] & 0xf0) == 0x50 && head.substr(1, 3) == "\x2a\x4d\x18";
  return head.starts_with("\x28\xb5\x2f\xfd") || skippable_frame;
}

void refuse_other_formats(std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> packed{
      {{"\xfd\x37zX", "xz -dc"},
       {"BZh9", "bzip2 -dc"},
       {"\x04\x22\x4d\x18", "lz4 -dc"},
       {"PK\x03\x04", "unzip -p"}}};
  for (const auto& [magic, command] : packed) {
    if (!head.starts_with(magic)) continue;
    throw Malformed("only gzip and zstd are unpacked here; pipe this file through `" + std::string(command) +
                    "` and name the trace `-`");
  }
  if (head.starts_with("\x89PNG") || head.starts_with("\x7f\x45LF") || head.starts_with("%PDF") ||
      head.starts_with("\xff\xd8\xff")) {
    throw Malformed("this is a binary file, not a trace");
  }
}

bool has_bare_returns(std::string_view head) {
  const std::size_t first = head.find('\r');
  return first != std::string_view::npos && head.find('\n') == std::string_view::npos &&
         head.find_first_not_of('\r', first) != std::string_view::npos;
}

}  // namespace

std::unique_ptr<ByteStream> decoded(std::unique_ptr<ByteStream> raw, std::size_t buffer_size) {
  constexpr int most_layers = 2;
  auto stream = std::make_unique<PeekedStream>(std::move(raw));
  for (int layer = 0; layer < most_layers; ++layer) {
    if (stream->head().starts_with("\x1f\x8b")) {
      stream = std::make_unique<PeekedStream>(gunzipped(std::move(stream), buffer_size));
    } else if (is_zstd(stream->head())) {
      stream = std::make_unique<PeekedStream>(unzstded(std::move(stream), buffer_size));
    }
  }
  refuse_other_formats(stream->head());
  if (const WideEncoding encoding = encoding_of(stream->head()); encoding.width > 1) {
    stream = std::make_unique<PeekedStream>(std::make_unique<WideStream>(std::move(stream), encoding));
  }
  if (has_bare_returns(stream->head())) return std::make_unique<ReturnStream>(std::move(stream));
  return stream;
}

}  // namespace lockstep::ingest
