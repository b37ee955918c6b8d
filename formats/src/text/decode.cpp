// Converts UTF-16 and legacy encodings to UTF-8.
#include "formats/src/text/decode.hpp"

#include <iconv.h>

#include <array>
#include <cstdint>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {
namespace {

using namespace std::string_view_literals;

class Decoder : public Stream {
 public:
  Decoder(std::unique_ptr<Stream> bytes, std::string encoding, std::string name)
      : bytes_(std::move(bytes)),
        encoding_(std::move(encoding)),
        name_(std::move(name)),
        state_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(state_) == -1) {
      fail<OptionError>("unknown encoding {}; `iconv -l` lists them", excerpt(encoding_));
    }
  }
  ~Decoder() override { iconv_close(state_); }

 private:
  std::size_t produce(std::span<char> into) override {
    constexpr std::size_t kLongestSequence = 16;
    for (;;) {
      const std::string_view bytes = bytes_->peek(kLongestSequence);
      char* in = const_cast<char*>(bytes.data());
      char* out = into.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = into.size();
      // At the end, iconv may still hold back a letter in case an accent follows.
      iconv(state_, bytes.empty() ? nullptr : &in, &in_left, &out, &out_left);
      if (bytes.empty()) return into.size() - out_left;
      if (in_left == bytes.size()) {
        fail<InputError>("{}: byte {} is not valid {}; name the right " OPTION("--encoding"), name_,
                         position_, encoding_);
      }
      bytes_->skip(bytes.size() - in_left);
      position_ += bytes.size() - in_left;
      if (out_left != into.size()) return into.size() - out_left;
    }
  }

  std::unique_ptr<Stream> bytes_;
  std::string encoding_;
  std::string name_;
  iconv_t state_;
  std::uint64_t position_ = 0;
};

/// Separators and digits are ASCII, so in UTF-16 they leave zeros on one side of each pair.
std::string unmarked_utf16(std::string_view start) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (zeros[1] > 4 * zeros[0] && zeros[1] > start.size() / 16) return "UTF-16LE";
  if (zeros[0] > 4 * zeros[1] && zeros[0] > start.size() / 16) return "UTF-16BE";
  return {};
}

std::string declared_by_xml(std::string_view start) {
  if (!start.starts_with("<?xml")) return {};
  start = start.substr(0, start.find("?>"));
  const std::size_t quote = start.find_first_of("\"'", start.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const std::string name =
      lower_case(start.substr(quote + 1, start.find(start[quote], quote + 1) - quote - 1));
  // What can be read as ASCII is not UTF-16, whatever it says.
  return name.starts_with("utf") ? "" : name;
}

}  // namespace

std::unique_ptr<Stream> decoded(std::unique_ptr<Stream> bytes, const std::string& encoding,
                                const std::string& name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> kMarks{{
      {"\xEF\xBB\xBF", ""},
      {"\xFF\xFE\0\0"sv, "UTF-32LE"},
      {"\0\0\xFE\xFF"sv, "UTF-32BE"},
      {"\xFF\xFE", "UTF-16LE"},
      {"\xFE\xFF", "UTF-16BE"},
  }};
  const std::string_view start = bytes->peek(1024).substr(0, 1024);
  std::string chosen = encoding.empty() ? unmarked_utf16(start) + declared_by_xml(start) : encoding;
  for (const auto& [mark, marked_encoding] : kMarks) {
    if (!start.starts_with(mark)) continue;
    bytes->skip(mark.size());
    chosen = marked_encoding;
    break;
  }
  if (chosen.empty()) return bytes;
  return std::make_unique<Decoder>(std::move(bytes), chosen, name);
}

}  // namespace pagerank::detail
