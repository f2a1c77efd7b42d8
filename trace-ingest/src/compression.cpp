#include <zlib.h>
#include <zstd.h>

#include <string>
#include <vector>

#include "byte_stream.hpp"
#include "limits.hpp"

namespace lockstep::ingest {
namespace {

/// Feeds a decompressor. Streams may follow one another, as when a compressed log is appended to.
class Decompressor : public ByteStream {
 public:
  Decompressor(std::unique_ptr<ByteStream> raw, std::size_t buffer_size)
      : raw_(std::move(raw)), buffer_(buffer_size) {}

  std::size_t read(std::span<char> out) final {
    while (damage_.empty()) {
      const std::size_t pending = input_.size();
      const std::size_t size = pending > 0 || in_stream_ ? step(out) : 0;
      if (size > 0) return size;
      if (!input_.empty() || !damage_.empty()) continue;
      input_ = {buffer_.data(), raw_->read(buffer_)};
      if (input_.empty()) return 0;
    }
    throw Malformed(damage_);
  }
  [[nodiscard]] bool cut_short() const final { return in_stream_ || raw_->cut_short(); }

 protected:
  /// Takes from `input_`, keeps `in_stream_` and `damage_` up to date, and returns how much it wrote.
  virtual std::size_t step(std::span<char> out) = 0;

  std::span<char> input_;
  bool in_stream_ = false;
  std::string damage_;

 private:
  std::unique_ptr<ByteStream> raw_;
  std::vector<char> buffer_;
};

class GzipStream final : public Decompressor {
 public:
  GzipStream(std::unique_ptr<ByteStream> raw, std::size_t buffer_size)
      : Decompressor(std::move(raw), buffer_size) {
    constexpr int gzip_window = 16 + MAX_WBITS;
    if (inflateInit2(&stream_, gzip_window) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&stream_); }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;

 private:
  std::size_t step(std::span<char> out) override {
    // Block devices and tapes pad a stream with zeros.
    while (!in_stream_ && !input_.empty() && input_[0] == 0) input_ = input_.subspan(1);
    if (!in_stream_ && input_.empty()) return 0;
    stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
    stream_.avail_in = static_cast<uInt>(input_.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    const int result = inflate(&stream_, Z_SYNC_FLUSH);
    input_ = input_.last(stream_.avail_in);
    in_stream_ = result != Z_STREAM_END;
    if (result == Z_STREAM_END) {
      inflateReset(&stream_);
    } else if (result != Z_OK && result != Z_BUF_ERROR) {
      damage_ =
          std::string("the gzip data is damaged: ") + (stream_.msg != nullptr ? stream_.msg : zError(result));
    }
    return out.size() - stream_.avail_out;
  }

  z_stream stream_{};
};

class ZstdStream final : public Decompressor {
 public:
  ZstdStream(std::unique_ptr<ByteStream> raw, std::size_t buffer_size)
      : Decompressor(std::move(raw), buffer_size) {
    if (!context_) throw std::bad_alloc();
  }

 private:
  std::size_t step(std::span<char> out) override {
    ZSTD_inBuffer from{input_.data(), input_.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
    input_ = input_.subspan(from.pos);
    in_stream_ = result != 0;
    if (ZSTD_isError(result) != 0)
      damage_ = std::string("cannot read the zstd data: ") + ZSTD_getErrorName(result);
    return to.pos;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

}  // namespace

std::unique_ptr<ByteStream> gunzipped(std::unique_ptr<ByteStream> raw, std::size_t buffer_size) {
  return std::make_unique<GzipStream>(std::move(raw), buffer_size);
}

std::unique_ptr<ByteStream> unzstded(std::unique_ptr<ByteStream> raw, std::size_t buffer_size) {
  return std::make_unique<ZstdStream>(std::move(raw), buffer_size);
}

}  // namespace lockstep::ingest
