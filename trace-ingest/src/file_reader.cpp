#include "file_reader.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "limits.hpp"

namespace lockstep::ingest {
namespace {

/// Lets the decoders read a file that they do not own.
class BorrowedStream final : public ByteStream {
 public:
  explicit BorrowedStream(ByteStream& source) : source_(source) {}
  std::size_t read(std::span<char> buffer) override { return source_.read(buffer); }

 private:
  ByteStream& source_;
};

}  // namespace

FileReader::FileReader(std::unique_ptr<FileStream> file, FileSettings settings,
                       std::shared_ptr<JsonParser> parser, const Halt& halt)
    : settings_(std::move(settings)),
      halt_(halt),
      file_(std::move(file)),
      splitter_(settings_.skip_text_lines),
      json_(std::move(parser)) {}

void FileReader::fill(Batch& batch) {
  batch.clear();
  while (batch.events.empty() && !halt_.requested()) {
    if (error_) throw ReadError(*error_);
    if (ending_ != Splitter::Ending::not_yet) return;
    try {
      read_more();
      // What is half read when a halt comes was not cut off, and is not damaged.
      if (halt_.requested()) return;
      take_events(batch);
      judge_unfinished();
    } catch (const Malformed& malformed) {
      const std::uint64_t line = malformed.line != 0 ? malformed.line : splitter_.line();
      error_ = settings_.path + ':' + std::to_string(line) + ": " + malformed.what();
    }
  }
}

ReadStatus FileReader::status() const {
  return {file_->bytes_read, file_->bytes_in_all, splitter_.skipped_lines(), cut_off_, file_->rotations};
}

void FileReader::read_more() {
  if (!stream_) stream_ = decoded(std::make_unique<BorrowedStream>(*file_), settings_.chunk_bytes);
  if (const std::size_t released = splitter_.release(); released > 0) {
    size_ -= released;
    std::memmove(window_.get(), window_.get() + released, size_);
  }
  if (size_ + settings_.chunk_bytes > capacity_) {
    const std::size_t wanted = size_ + settings_.chunk_bytes;
    capacity_ = std::max(wanted, std::min(2 * wanted, most_event_bytes + 2 * settings_.chunk_bytes));
    auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
    std::copy_n(window_.get(), size_, larger.get());
    window_ = std::move(larger);
  }
  const std::size_t size = stream_->read({window_.get() + size_, settings_.chunk_bytes});
  size_ += size;
  if (size == 0) ending_ = stream_->cut_short() ? Splitter::Ending::cut : Splitter::Ending::whole;
  if (std::exchange(rotations_, file_->rotations) != file_->rotations) splitter_.restart_lines();
}

void FileReader::take_events(Batch& batch) {
  if (rounds_without_guessing_ > 0) {
    --rounds_without_guessing_;
  } else if (settings_.guess_lines && splitter_.notation() != Notation::edn && take_guessed_events(batch)) {
    return;
  }
  pieces_.clear();
  try {
    splitter_.split(text(), ending_, false, pieces_);
  } catch (const Malformed&) {
    parse_pieces(batch);
    throw;
  }
  parse_pieces(batch);
}

// Gives no error of its own: whatever is unusual is left to the exact path.
bool FileReader::take_guessed_events(Batch& batch) {
  constexpr std::size_t pause_after_a_wrong_guess = 8;
  const Splitter checkpoint = splitter_;
  pieces_.clear();
  try {
    splitter_.split(text(), ending_, true, pieces_);
    if (splitter_.notation() != Notation::edn && json_->parse(text(), pieces_, batch, settings_.index))
      return true;
  } catch (const Malformed&) {
    pieces_.clear();
  }
  splitter_ = checkpoint;
  rounds_without_guessing_ = pause_after_a_wrong_guess;
  return false;
}

void FileReader::parse_pieces(Batch& batch) {
  const bool edn = splitter_.notation() == Notation::edn;
  if (!edn && json_->parse(text(), pieces_, batch, settings_.index)) return;
  for (const Piece& piece : pieces_) {
    if (!edn) {
      if (!json_->parse(text(), {&piece, 1}, batch, settings_.index))
        refuse(piece, find_json_flaw(text_of(piece)));
      continue;
    }
    try {
      batch.events.push_back({edn_.parse(text_of(piece), batch.arena), piece.line, settings_.index});
    } catch (const Flaw& flaw) {
      refuse(piece, flaw);
    }
  }
}

// Only the start of a valid event counts as cut off.
void FileReader::judge_unfinished() {
  const std::optional<Piece>& unfinished = splitter_.unfinished();
  if (!unfinished) return;
  std::string_view rest = text_of(*unfinished);
  // A crash can leave zeros where the last block of a file should be.
  while (rest.ends_with('\0')) rest.remove_suffix(1);
  if (!rest.empty()) {
    const Flaw flaw = splitter_.notation() == Notation::edn ? edn_.find_flaw(rest) : find_json_flaw(rest);
    if (!flaw.ends_early) refuse(*unfinished, flaw);
  }
  cut_off_ = {unfinished->line, settings_.index};
}

void FileReader::refuse(const Piece& piece, const Flaw& flaw) const {
  const auto lines_in = std::ranges::count(text_of(piece).substr(0, flaw.offset), '\n');
  if (lines_in == 0) throw Malformed(flaw.cause, piece.line);
  throw Malformed(flaw.cause + " (on line " + std::to_string(piece.line + lines_in) + ")", piece.line);
}

}  // namespace lockstep::ingest
