// XML is streamed through Expat. Entities are refused, so nothing is loaded or blown up.
#pragma once

#include "formats/src/text/text_input.hpp"

namespace pagerank::detail {

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Returns an empty text if there is no such attribute.
  std::string_view operator[](std::string_view name) const;
  /// Finds an attribute whatever its prefix, so the name "id" also finds "r:id".
  [[nodiscard]] std::string_view with_any_prefix(std::string_view name) const;
  /// Throws LineError if the attribute is missing or empty.
  [[nodiscard]] std::string_view required(std::string_view name, std::string_view element) const;

 private:
  const char** pairs_;
};

/// An XmlHandler gets the names of elements without their prefix. Its calls may throw LineError.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  /// `parent` is empty for the root. Returns whether to look inside.
  virtual bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) = 0;
  /// `text` is what the element held before its first child.
  virtual void close(std::string_view name, std::string_view text) = 0;
};

void parse_xml(TextInput& input, XmlHandler& handler);

}  // namespace pagerank::detail
