// TextInput gives a text file as whole lines of UTF-8, with the line numbers that errors need.
#pragma once

#include <string>
#include <string_view>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"
#include "formats/src/packing/download.hpp"
#include "formats/src/text/fields.hpp"

namespace pagerank::detail {

constexpr std::size_t kLongestLine = 16 * kMiB;

class TextInput {
 public:
  /// This many bytes behind what lines() returns may be read.
  static constexpr std::size_t kSlack = 16;

  TextInput(Content content, const std::string& encoding);

  /// Returns whole lines from the current position: about `bytes` of them, or one long one. Every
  /// line, also the file's last, has its line ending. At the end the result is empty.
  std::string_view lines(std::size_t bytes);
  /// Returns the first bytes that are not consumed, whether they are whole lines or not.
  std::string_view start(std::size_t bytes);
  /// Returns the first bytes that are not consumed, and consumes them. At the end the result is
  /// empty.
  std::string_view take_bytes(std::size_t bytes);
  /// Tells whether the file is compressed, so that unpack_ahead() is worth a thread. Unpacking
  /// ahead leaves what lines() returned alone.
  [[nodiscard]] bool compressed() const { return content_.origin->compressed; }
  void unpack_ahead(std::size_t bytes) const { content_.bytes->peek(bytes); }
  /// Copying a file out of the page cache takes a tenth of the time that parsing it does.
  void read_with(int threads) { content_.origin->threads = threads; }
  void consume(std::size_t bytes, std::uint64_t line_count);
  /// Returns more lines than `seen`, at whose end a quote is open. It throws if there are no more.
  std::string_view more_lines_than(std::string_view seen);

  /// Tells where in the file the unconsumed text lies, if it is neither packed nor in another
  /// encoding.
  [[nodiscard]] std::optional<FilePart> unconsumed() const;
  /// Goes on with this text alone, as if `line` lines stood before it.
  void move_to(const FilePart& part, std::uint64_t line);

  /// Consumes one record, comment or blank line. It returns false at the end.
  bool next(Record& record, const Syntax& syntax = {});
  /// Consumes the next record with data, and any comments and blank lines before it. It returns
  /// false at the end.
  bool next_data(Record& record, const Syntax& syntax = {});

  /// Returns the number of the last line consumed.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[nodiscard]] const std::string& name() const { return content_.name; }
  [[nodiscard]] const std::string& path() const { return content_.path; }

  /// Returns what parts the fields if the kind of file settles that, and otherwise 0.
  [[nodiscard]] char separator() const { return content_.is_sheet ? ',' : '\0'; }

  /// Adds to the syntax what follows from the kind of file and from the memory cap.
  [[nodiscard]] Syntax completed(Syntax syntax) const;
  /// Returns the limit on the length of a line, or of a token in a format without lines.
  [[nodiscard]] std::size_t longest_line() const;
  [[noreturn]] void refuse_length(std::uint64_t line_number, const char* what) const;
  /// Counts work on something that the text holds once and means many times, such as a source with
  /// many targets. Throws LineError when that is out of all proportion to the text.
  void count_repeated(std::uint64_t bytes);
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

  /// This callback is told how much of the file on disk has been read, whenever more is read.
  Progress progress;

  [[noreturn]] void refuse(std::uint64_t line_number, std::string_view cause) const;

  /// Runs `parse`, adding the file and the last line consumed to any LineError.
  template <class Parse>
  void locating_errors(Parse&& parse) const {
    try {
      parse();
    } catch (const LineError& error) {
      refuse(std::max<std::uint64_t>(line_, 1), marked_message(error));
    }
  }

 private:
  void refill(std::size_t bytes);

  Content content_;
  Buffer<char> buffer_;
  Range held_;
  std::size_t lines_end_ = 0;
  bool ended_ = false;
  bool ending_added_ = false;  // The last line lacked its ending and was given one.
  std::uint64_t line_ = 0;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t bytes_repeated_ = 0;
};

}  // namespace pagerank::detail
