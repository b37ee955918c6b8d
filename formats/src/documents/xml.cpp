#include "formats/src/documents/xml.hpp"

#include <expat.h>

#include <exception>

#include "formats/src/text/letters.hpp"

namespace pagerank::detail {
namespace {

class XmlParser {
 public:
  XmlParser(TextInput& input, XmlHandler& handler) : input_(input), handler_(handler) {
    if (!expat_) throw std::bad_alloc();
    XML_SetUserData(expat_.get(), this);
    XML_SetElementHandler(expat_.get(), callback<&XmlParser::open>, callback<&XmlParser::close>);
    XML_SetCharacterDataHandler(expat_.get(), callback<&XmlParser::add_text>);
    XML_SetEntityDeclHandler(
        expat_.get(),
        callback<&XmlParser::refuse_entity<const char*, int, const char*, int, const char*,
                                           const char*, const char*, const char*>>);
    XML_SetSkippedEntityHandler(expat_.get(),
                                callback<&XmlParser::refuse_entity<const char*, int>>);
  }

  void run() {
    std::uint64_t fed = 0;
    std::uint64_t parsed = 0;
    for (bool last = false; !last;) {
      // Expat scans an unfinished token again from its start, so the steps grow with it.
      std::string_view text = input_.take_bytes(std::max(64 * kKiB, fed - parsed));
      last = text.empty();
      for (; fed == 0 && !text.empty() && Letters::is_space(text[0]); text.remove_prefix(1))
        skipped_lines_ += text[0] == '\n' ? 1 : 0;
      if (XML_Parse(expat_.get(), text.data(), static_cast<int>(text.size()), last ? 1 : 0) !=
          XML_STATUS_OK)
        refuse(last);
      fed += text.size();
      const XML_Index reached = XML_GetCurrentByteIndex(expat_.get());
      if (reached > 0) parsed = std::clamp<std::uint64_t>(reached, parsed, fed);
      if (fed - parsed <= kLongestLine) continue;
      move_to_line();
      refuse_long_token();
    }
    move_to_line();
  }

 private:
  struct Element {
    std::string name;
    std::string text;
  };

  /// No exception may pass through Expat.
  template <auto kMethod, class... Args>
  static void callback(void* self, Args... args) {
    auto& parser = *static_cast<XmlParser*>(self);
    try {
      if (!parser.error_) (parser.*kMethod)(args...);
    } catch (...) {
      parser.error_ = std::current_exception();
      parser.move_to_line();
      XML_StopParser(parser.expat_.get(), XML_FALSE);
    }
  }

  void move_to_line() {
    input_.consume(0, skipped_lines_ + XML_GetCurrentLineNumber(expat_.get()) - input_.line());
  }

  [[noreturn]] void refuse(bool at_end) {
    if (error_) std::rethrow_exception(error_);
    move_to_line();
    const XML_Error code = XML_GetErrorCode(expat_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    fail<LineError>(
        "the XML is {}: {}{}", at_end ? "cut off or malformed" : "malformed", XML_ErrorString(code),
        code == XML_ERROR_INVALID_TOKEN ? "; if it is not UTF-8, give its " OPTION("--encoding")
                                        : "");
  }

  void open(const char* full_name, const char** attributes) {
    check_nesting(open_.size() + ignored_ + 1);
    takes_text_ = false;
    std::string_view name = full_name;
    name.remove_prefix(name.find(':') + 1);
    if (ignored_ == 0 && handler_.open(name, open_.empty() ? std::string_view() : open_.back().name,
                                       XmlAttributes(attributes))) {
      open_.push_back({std::string(name), {}});
      takes_text_ = true;
    } else {
      ++ignored_;
    }
  }

  void close(const char*) {
    if (ignored_ != 0) return void(--ignored_);
    handler_.close(open_.back().name, open_.back().text);
    open_.pop_back();
    takes_text_ = false;
  }

  void add_text(const char* text, int length) {
    if (!takes_text_) return;
    if (open_.back().text.size() + length > kLongestLine) refuse_long_token();
    open_.back().text.append(text, length);
  }

  template <class... Args>
  void refuse_entity(Args...) {
    fail<LineError>(
        "entities are not loaded or expanded; `xmllint --noent --dropdtd` does that for a file "
        "that you trust");
  }

  TextInput& input_;
  XmlHandler& handler_;
  // The input is UTF-8 by now, whatever the file declares.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> expat_{XML_ParserCreate("UTF-8"),
                                                                      XML_ParserFree};
  std::exception_ptr error_;
  std::vector<Element> open_;
  std::size_t ignored_ = 0;  // So many ignored elements are open inside the last one of open_.
  bool takes_text_ = false;
  std::uint64_t skipped_lines_ = 0;
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (name == *pair) return pair[1];
  }
  return {};
}

std::string_view XmlAttributes::with_any_prefix(std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    const std::string_view own = *pair;
    if (own.substr(own.find(':') + 1) == name) return pair[1];
  }
  return {};
}

std::string_view XmlAttributes::required(std::string_view name, std::string_view element) const {
  const std::string_view value = (*this)[name];
  if (value.empty()) fail<LineError>("the <{}> has no {}", element, name);
  return value;
}

void parse_xml(TextInput& input, XmlHandler& handler) { XmlParser(input, handler).run(); }

}  // namespace pagerank::detail
