// What a text format has to say about itself, and how one is chosen for a file.
#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

struct TextFormat {
  const char* name;             // For --input-format.
  const char* title;            // For messages.
  const char* extensions = "";  // Each between spaces.
  /// Whether a file's first record, comment or not, proves it to be in this format.
  bool (*opens_with)(const Record& record) = nullptr;
  bool free_form = false;  // It takes names, headers and any separator.
  /// Hands every edge and node to the collector.
  void (*parse)(const Parsing& parsing);
};

/// Any but `automatic`.
const TextFormat& text_format(InputFormat format);

/// What a file of this extension is read as, unless its content says otherwise.
InputFormat format_of_extension(const std::string& extension);

/// By the content, and then by the name. Throws, with a way out, for formats that are not read.
InputFormat detect_format(TextInput& input, const std::string& path);

}  // namespace pagerank::detail
