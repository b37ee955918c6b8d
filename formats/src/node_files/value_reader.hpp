// Reads lines of an id and a value: a personalization, or the ranks that a program has printed.
#pragma once

#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

using FindNode = std::function<std::optional<Node>(std::string_view id)>;

struct ValueLine {
  std::string_view id;
  std::optional<Node> node;  // This is unset if the graph lacks the id.
  std::string_view value;
  DecimalMark decimal = DecimalMark::automatic;
};

class ValueReader {
 public:
  /// What a program prints may have a column of places, words round its numbers, and lines of
  /// prose. Where a user has written values for us, those would hide mistakes.
  enum class Writer : std::uint8_t { user, program };

  /// `some_id` is any id of the graph. It shows whether a word could be an id.
  ValueReader(const std::string& path, const ReadOptions& options, Writer writer, FindNode find,
              std::string_view some_id);

  /// A LineError from `visit` gets the file's name and the line's number.
  void read(const std::function<void(const ValueLine&)>& visit);

  [[nodiscard]] const std::string& name() const { return input_.name(); }
  /// Returns 0 if there is no header.
  [[nodiscard]] std::uint64_t header_line() const { return header_line_; }
  /// Tells how many of a program's lines held no value, not counting comments and the header.
  [[nodiscard]] std::uint64_t prose_lines() const { return prose_lines_; }

 private:
  [[nodiscard]] std::optional<Node> node_of(std::string_view id) const;
  [[nodiscard]] SampleRow find_header(SampleRows rows) const;
  void choose_named_columns(const SampleRow& header);
  void choose_printed_columns(const SampleRow& header, std::vector<SampleRow> rows);
  [[nodiscard]] std::optional<ValueLine> among_words(std::string_view line) const;
  [[nodiscard]] bool is_prose(const ValueLine& line, bool too_wide, bool follows_values) const;

  TextInput input_;
  Writer writer_;
  FindNode find_;
  bool ids_are_numbers_;
  Syntax syntax_;
  DecimalMark decimal_;
  std::size_t id_column_ = 0;
  std::size_t value_column_ = 1;
  std::size_t width_ = 2;
  std::uint64_t header_line_ = 0;
  std::uint64_t prose_lines_ = 0;
};

/// Finds the node of an id in any form that `pagerank rank` writes.
std::optional<Node> find_written(const FindNode& find, std::string_view id);

}  // namespace pagerank::detail
