// A text file as whole lines of UTF-8, with the line numbers that errors need.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"
#include "formats/src/text/fields.hpp"
#include "formats/src/text/stream.hpp"

namespace pagerank::detail {

constexpr std::size_t kLongestLine = 16 * kMiB;

/// A text file as UTF-8 lines, with their numbers.
class TextInput {
 public:
  /// This many bytes behind what lines() returns may be read.
  static constexpr std::size_t kSlack = 16;

  TextInput(const std::shared_ptr<const File>& file, const std::string& encoding);

  /// Whole lines from the current position: about `bytes` of them, or one long one. Empty at the
  /// end. Every line, also the file's last, has its line ending.
  std::string_view lines(std::size_t bytes);
  void consume(std::size_t bytes, std::uint64_t line_count);
  /// Call when a quote is open at the end of `seen`, to get more. Throws if there is no more.
  std::string_view more_lines_than(std::string_view seen);

  /// Consumes one record, comment or blank line. False at the end.
  bool next(Record& record, char separator);
  /// As next(), but passes over comments and blank lines.
  bool next_data(Record& record, char separator);

  /// The number of the last line consumed.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[nodiscard]] const std::string& name() const { return file_->name(); }
  /// Of the file on disk, read and in all; 0 in all for a pipe.
  [[nodiscard]] Range progress() const;

  [[noreturn]] void refuse(std::uint64_t line_number, std::string_view cause) const;

  /// Runs `parse`, adding the file and the last line consumed to any LineError.
  template <class Parse>
  void locating_errors(Parse&& parse) const {
    try {
      parse();
    } catch (const LineError& error) {
      refuse(line_, error.what());
    }
  }

 private:
  void refill(std::size_t bytes);

  std::shared_ptr<const File> file_;
  std::unique_ptr<Stream> stream_;
  Buffer<char> buffer_;
  Range held_;
  std::size_t lines_end_ = 0;
  bool ended_ = false;
  std::uint64_t line_ = 0;
};

}  // namespace pagerank::detail
