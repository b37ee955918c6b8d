// What a text format has to say about itself, and how one is chosen for a file.
#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// The start of a file whose format is not known yet.
struct Opening {
  Opening(TextInput& file, const ReadOptions& read);

  /// The name of the first element, in lower case. Empty if there is none.
  [[nodiscard]] std::string xml_root() const;
  /// Tells whether the user, or a workbook, has said that it is a table.
  [[nodiscard]] bool has_table_flags() const;
  [[nodiscard]] bool is_whole() const { return text.size() < kSampleBytes; }

  const TextInput& input;
  const ReadOptions& options;
  std::string extension;
  std::string_view text;  // It may end inside a line.
  std::string line;       // The start of the first that is no comment, in lower case.
};

struct TextFormat {
  const char* name;             // --input-format takes this name.
  const char* title;            // Messages call the format this.
  const char* extensions = "";  // Each extension stands between spaces.
  /// This says whether a file's start proves it to be in this format.
  bool (*opens)(const Opening& opening) = nullptr;
  bool free_form = false;       // It takes names, headers and any separator.
  bool has_attributes = false;  // So --weights may name one.
  /// Hands every edge and node to the collector.
  void (*parse)(const Parsing& parsing);
};

/// Any but `automatic`.
const TextFormat& text_format(InputFormat format);
std::optional<InputFormat> first_format(const std::function<bool(const TextFormat&)>& test);

/// What a file of this extension is read as, unless its content says otherwise.
InputFormat format_of_extension(const std::string& extension);

/// Throws, with a way out, for formats that are not read.
InputFormat detect_format(TextInput& input, const ReadOptions& options);

}  // namespace pagerank::detail
