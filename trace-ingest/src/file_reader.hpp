#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "batch.hpp"
#include "edn_parser.hpp"
#include "file_stream.hpp"
#include "json_parser.hpp"
#include "splitter.hpp"

namespace lockstep::ingest {

struct FileSettings {
  std::string path;
  std::uint32_t index = 0;
  bool skip_text_lines = false;
  std::size_t chunk_bytes = std::size_t{64} << 10;  ///< about how much text makes a batch
  bool guess_lines = true;                          ///< see Splitter::split
};

/// The events of one file.
class FileReader final : public BatchReader {
 public:
  /// Readers that take turns on one thread can share a parser.
  FileReader(std::unique_ptr<FileStream> file, FileSettings settings, std::shared_ptr<JsonParser> parser,
             const Halt& halt);

  void fill(Batch& batch) override;
  [[nodiscard]] ReadStatus status() const override;

 private:
  void read_more();
  void take_events(Batch& batch);
  bool take_guessed_events(Batch& batch);
  void parse_pieces(Batch& batch);
  void judge_unfinished();
  [[noreturn]] void refuse(const Piece& piece, const Flaw& flaw) const;
  [[nodiscard]] std::string_view text() const { return {window_.get(), size_}; }
  [[nodiscard]] std::string_view text_of(const Piece& piece) const {
    return text().substr(piece.begin, piece.end - piece.begin);
  }

  FileSettings settings_;
  const Halt& halt_;
  std::unique_ptr<FileStream> file_;
  std::unique_ptr<ByteStream> stream_;
  std::uint64_t rotations_ = 0;

  std::unique_ptr<char[]> window_;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  Splitter::Ending ending_ = Splitter::Ending::not_yet;

  Splitter splitter_;
  std::vector<Piece> pieces_;
  std::size_t rounds_without_guessing_ = 0;
  std::shared_ptr<JsonParser> json_;
  EdnParser edn_;

  std::optional<std::string> error_;
  std::optional<ReadStatus::Place> cut_off_;
};

}  // namespace lockstep::ingest
