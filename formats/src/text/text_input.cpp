#include "formats/src/text/text_input.hpp"

#include <cstring>

#include "formats/src/text/decode.hpp"

namespace pagerank::detail {

TextInput::TextInput(Content content, const std::string& encoding) : content_(std::move(content)) {
  if (!content_.is_sheet)
    content_.bytes = decoded(std::move(content_.bytes), encoding, content_.name);
}

void TextInput::refill(std::size_t bytes) {
  constexpr std::size_t kRoomForOneLetter = 64;
  const std::size_t limit = bytes + kRoomForOneLetter;
  const Buffer<char> before = buffer_;
  buffer_.room(limit + 1 + kSlack);
  if (!held_.empty()) std::memmove(buffer_.data(), &before[held_.begin], held_.size());
  held_ = {0, held_.size()};
  while (!ended_ && held_.end < bytes) {
    const std::size_t count =
        content_.bytes->read(buffer_.span().subspan(held_.end, limit - held_.end));
    held_.end += count;
    bytes_read_ += count;
    ended_ = count == 0;
  }
  const bool open_line = !held_.empty() && buffer_[held_.end - 1] != '\n';
  if (ended_ && open_line) {
    buffer_[held_.end++] = '\n';
    ending_added_ = true;
  }
  std::memset(&buffer_[held_.end], 0, kSlack);

  std::string_view text(buffer_.data(), held_.end);
  if (text.ends_with('\r')) text.remove_suffix(1);  // The LF behind this CR may be still to come.
  lines_end_ = text.find_last_of("\r\n") + 1;
  if (!progress) return;
  const Origin& file = *content_.origin;
  progress("reading", static_cast<double>(file.bytes_read), static_cast<double>(file.bytes.size()));
}

std::string_view TextInput::start(std::size_t bytes) {
  if (!ended_ && held_.size() < bytes) refill(bytes);
  return {buffer_.data() + held_.begin, held_.size()};
}

std::string_view TextInput::take_bytes(std::size_t bytes) {
  const std::string_view taken = start(bytes);
  held_.begin = lines_end_ = held_.end;
  return taken;
}

std::string_view TextInput::lines(std::size_t bytes) {
  if (!ended_ && held_.size() < bytes) refill(bytes);
  while (!ended_ && lines_end_ == held_.begin) {
    if (held_.size() > longest_line()) refuse_length(line_ + 1, "the line");
    refill(std::min<std::uint64_t>(2 * held_.size() + 64 * kKiB, longest_line() + 2));
  }
  return {buffer_.data() + held_.begin, lines_end_ - held_.begin};
}

void TextInput::consume(std::size_t bytes, std::uint64_t line_count) {
  held_.begin += bytes;
  line_ += line_count;
}

std::string_view TextInput::more_lines_than(std::string_view seen) {
  while (lines_end_ - held_.begin <= seen.size()) {
    if (ended_ || held_.size() > longest_line())
      refuse(line_ + 1, "a quote is never closed; if quotes are part of the names, give " OPTION(
                            "--no-quotes"));
    refill(2 * held_.size());
  }
  return lines(0);
}

std::optional<FilePart> TextInput::unconsumed() const {
  std::optional<FilePart> part = content_.bytes->unread();
  if (part && !held_.empty()) part->bytes.begin -= held_.size() - (ending_added_ ? 1 : 0);
  return part;
}

void TextInput::move_to(const FilePart& part, std::uint64_t line) {
  const auto origin = std::make_shared<Origin>(Origin{part.file, part.bytes});
  content_.bytes = file_stream(origin);
  content_.origin = origin;
  held_ = {};
  lines_end_ = 0;
  ended_ = part.bytes.empty();
  ending_added_ = false;
  line_ = line;
}

bool TextInput::next(Record& record, const Syntax& syntax) {
  std::string_view text = lines(0);
  if (text.empty()) return false;
  std::string_view rest = text;
  while (!record.take(rest, completed(syntax))) rest = text = more_lines_than(text);
  consume(text.size() - rest.size(), record.lines());
  return true;
}

bool TextInput::next_data(Record& record, const Syntax& syntax) {
  while (next(record, syntax)) {
    if (record.has_data()) return true;
  }
  return false;
}

Syntax TextInput::completed(Syntax syntax) const {
  // The samples that detection takes hold several copies of a field, at 32 bytes or more each.
  constexpr std::uint64_t kBytesAField = 256;
  syntax.is_sheet = content_.is_sheet;
  if (content_.memory != 0) syntax.field_limit = content_.memory / kBytesAField;
  return syntax;
}

std::size_t TextInput::longest_line() const {
  if (content_.memory == 0) return kLongestLine;
  return std::clamp<std::uint64_t>(content_.memory / 16 / kMiB * kMiB, kMiB, kLongestLine);
}

void TextInput::refuse_length(std::uint64_t line_number, const char* what) const {
  refuse(line_number, fmt::format("{} is longer than {} MiB{}", what, longest_line() / kMiB,
                                  longest_line() < kLongestLine
                                      ? ", which is the limit under this " OPTION("--memory")
                                      : ""));
}

void TextInput::count_repeated(std::uint64_t bytes) {
  constexpr std::uint64_t kAlwaysAllowed = 256 * kMiB;
  constexpr std::uint64_t kMostGrowth = 20;
  if ((bytes_repeated_ += bytes) <= kAlwaysAllowed + kMostGrowth * bytes_read_) return;
  fail<LineError>(
      "written out, its edges take over {} times its own size, which is past the limit; "
      "use shorter names, or an edge list",
      kMostGrowth);
}

void TextInput::refuse(std::uint64_t line_number, std::string_view cause) const {
  fail<InputError>("{}: line {}: {}", name(), line_number, cause);
}

}  // namespace pagerank::detail
