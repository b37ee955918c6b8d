// Each text format describes itself in a TextFormat, by which one is chosen for a file.
#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// An Opening is the start of a file whose format is not known yet.
struct Opening {
  Opening(TextInput& file, const ReadOptions& read);

  /// Returns the name of the first XML element in lower case, or an empty text if there is none.
  [[nodiscard]] std::string xml_root() const;
  /// Tells whether the user's flags, or a workbook, show that the file is a table.
  [[nodiscard]] bool has_table_flags() const;
  [[nodiscard]] bool is_whole() const { return text.size() < kSampleBytes; }

  const TextInput& input;
  const ReadOptions& options;
  std::string extension;
  std::string_view text;  // The text may end inside a line.
  std::string line;       // This is the start of the first line that is no comment, in lower case.
};

struct TextFormat {
  const char* name;             // --input-format takes this name.
  const char* title;            // Messages call the format this.
  const char* extensions = "";  // Each extension stands between spaces.
  /// `opens` tells whether a file's start proves it to be in this format.
  bool (*opens)(const Opening& opening) = nullptr;
  bool free_form = false;       // A free-form format takes names, headers and any separator.
  bool has_attributes = false;  // The edges have named attributes, so --weights may name one.
  /// `parse` hands every edge and node to the collector.
  void (*parse)(const Parsing& parsing);
};

/// Returns the description of a format, which must not be `automatic`.
const TextFormat& text_format(InputFormat format);
std::optional<InputFormat> first_format(const std::function<bool(const TextFormat&)>& test);

/// Returns the format that a file of this extension is read as, unless its content says otherwise.
InputFormat format_of_extension(const std::string& extension);

/// Tells the format of the input. For a format that is not read, it throws an error that names a
/// way out.
InputFormat detect_format(TextInput& input, const ReadOptions& options);

}  // namespace pagerank::detail
