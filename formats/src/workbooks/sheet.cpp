#include "formats/src/workbooks/sheet.hpp"

#include <charconv>

#include "formats/src/text/column_names.hpp"
#include "formats/src/text/letters.hpp"

namespace pagerank::detail {
namespace {

// Excel has these limits on rows and columns.
constexpr std::uint64_t kMostSheetRows = 1'048'576;
constexpr std::uint64_t kMostSheetColumns = 16'384;
constexpr std::size_t kMostMergedRanges = 100'000;

/// Excel writes a unit of UTF-16 as _x000D_. Takes one from the front of `text`, if one is there.
std::optional<std::uint64_t> take_escape(std::string_view& text) {
  constexpr std::size_t kLength = 7;
  std::uint64_t unit = 0;
  if (text.size() < kLength || !text.starts_with("_x") || text[kLength - 1] != '_' ||
      std::from_chars(&text[2], &text[kLength - 1], unit, 16).ptr != &text[kLength - 1])
    return std::nullopt;
  text.remove_prefix(kLength);
  return unit;
}

void append_unescaped(std::string& text, std::string_view escaped) {
  for (std::size_t start = 0; (start = escaped.find("_x")) != std::string_view::npos;) {
    text += escaped.substr(0, start);
    escaped.remove_prefix(start);
    std::optional<std::uint64_t> code = take_escape(escaped);
    if (!code) escaped.remove_prefix(1);
    // A letter beyond U+FFFF takes two units.
    if (std::string_view rest = escaped; code && *code >> 10 == 0xD800 >> 10) {
      if (const std::uint64_t low = take_escape(rest).value_or(0); low >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + (*code % 1024 << 10) + low % 1024;
        escaped = rest;
      }
    }
    append_letter(text, code.value_or('_'));
  }
  text += escaped;
}

/// Returns the row and the column of a name like "AB12", counted from 1. Each is 0 if it is
/// missing.
std::pair<std::uint32_t, std::uint32_t> place_of(std::string_view name) {
  std::uint32_t column = 0;
  for (const char letter : name.substr(0, 4)) {
    if (letter >= 'A' && letter <= 'Z') column = column * 26 + (letter - 'A' + 1);
  }
  name.remove_prefix(std::min(name.find_first_of("0123456789"), name.size()));
  return {std::min(parse_whole_number(name).value_or(0), kMostSheetRows + 1), column};
}

}  // namespace

bool SharedTexts::open(std::string_view name, std::string_view, XmlAttributes) {
  return name != "rPh";  // That element only says how to pronounce the text.
}

void SharedTexts::close(std::string_view name, std::string_view text) {
  if (name == "t") append_unescaped(letters_, text);
  if (name == "si") ends_.push_back(letters_.size());
  if (letters_.size() + ends_.size() * sizeof(std::size_t) > most_bytes_)
    fail<LineError>("its texts take over {} MiB, which is past the limit; save the sheet as CSV",
                    most_bytes_ / kMiB);
}

std::string_view SharedTexts::at(std::string_view index) const {
  const std::uint64_t place = parse_whole_number(index).value_or(UINT64_MAX);
  if (place >= ends_.size() - 1) fail<LineError>("a cell names a text that the workbook lacks");
  return std::string_view(letters_).substr(ends_[place], ends_[place + 1] - ends_[place]);
}

bool SheetWriter::open(std::string_view name, std::string_view parent, XmlAttributes attributes) {
  if (name == "row") {
    const std::uint64_t row = parse_whole_number(attributes["r"]).value_or(row_ + 1);
    if (row <= row_ || row > kMostSheetRows)
      fail<LineError>("the rows are out of order or past the limit");
    pending_.append(row - std::max(row_, 1U), '\n');
    row_ = static_cast<std::uint32_t>(row);
    column_ = last_written_ = cells_ = 0;
    row_start_ = written_ + pending_.size();
    is_totals_row_ = false;
  } else if (name == "c") {
    const std::uint32_t given = place_of(attributes["r"]).second;
    const std::uint32_t column = given != 0 ? given : column_ + 1;
    if (column <= column_ || column > kMostSheetColumns)
      fail<LineError>("the cells are out of order or past the limit");
    column_ = column;
    type_ = attributes["t"];
    value_.clear();
    is_formula_ = has_value_ = false;
  } else if (name == "mergeCell") {
    note_merged(attributes["ref"]);
  }
  is_formula_ = is_formula_ || name == "f";
  return parent == "worksheet" ? name == "sheetData" || name == "mergeCells" : name != "rPh";
}

void SheetWriter::close(std::string_view name, std::string_view text) {
  if (name == "v" && type_ == "b") text = text == "0" ? "FALSE" : "TRUE";
  if (name == "v" && type_ == "s") value_ = texts_.at(text);
  if (name == "t" || (name == "v" && type_ != "s")) append_unescaped(value_, text);
  has_value_ = has_value_ || !value_.empty() || (name == "v" && type_ == "str");
  if (value_.size() > kLongestLine) refuse_long_token();
  if (name == "c") end_cell();
  if (name == "row" && cells_ != 0) fill_before(UINT32_MAX);
  // The last row of an Excel table may add up its columns, as in SUBTOTAL(109,[weight]).
  if (name == "f" && text.starts_with("SUBTOTAL(") && text.ends_with("])")) is_totals_row_ = true;
  if (name == "row" && is_totals_row_ && row_start_ >= written_)
    pending_.resize(row_start_ - written_);
  if (name == "worksheet") flush();
}

/// A range that is merged only across, as a title is, has its value once.
void SheetWriter::note_merged(std::string_view range) {
  const auto first = place_of(range.substr(0, range.find(':')));
  const auto last = place_of(range.substr(range.find(':') + 1));
  if (last.first > first.first) found_.merged.emplace(first, last.first);
  if (found_.merged.size() > kMostMergedRanges)
    fail<LineError>("it has over {} merged cells, which is past the limit", kMostMergedRanges);
}

void SheetWriter::end_cell() {
  if (is_formula_ && has_value_ && value_ != "0") found_.zeros_are_placeholders = false;
  const bool is_placeholder = is_formula_ && value_ == "0" && assumed_.zeros_are_placeholders;
  has_placeholders_ = has_placeholders_ || is_placeholder;
  if (is_placeholder || (is_formula_ && !has_value_)) value_ = kUncomputed;
  if (value_.empty()) return;
  // Quotes tell a text such as "1.234" from the number, whose decimal mark is beyond doubt.
  const bool is_like_number = !type_.empty() && type_ != "n" &&
                              value_.find_first_of(".eE") != std::string::npos &&
                              looks_numeric(value_);
  const bool is_plain = !is_like_number && value_.find_first_of(",\"\r\n([{") == std::string::npos;
  const std::string field = is_plain ? value_ : in_quotes(value_);
  fill_before(column_);
  write_cell(column_, field);
  const auto range = assumed_.merged.find({row_, column_});
  if (range == assumed_.merged.end()) return;
  // A column's name that spans two rows of a header must not become an id.
  const std::string name = column_name(value_);
  if (!is_among(name, kSourceNames) && !is_among(name, kTargetNames))
    open_ranges_[column_] = {range->second, field};
}

void SheetWriter::fill_before(std::uint32_t column) {
  auto range = open_ranges_.upper_bound(last_written_);
  while (range != open_ranges_.end() && range->first < column) {
    if (range->second.last_row >= row_) write_cell(range->first, range->second.value);
    range = range->second.last_row <= row_ ? open_ranges_.erase(range) : std::next(range);
  }
}

void SheetWriter::write_cell(std::uint32_t column, const std::string& field) {
  pending_.append(column - std::max(std::exchange(last_written_, column), 1U), ',') += field;
  has_cells = true;
  wide_rows += ++cells_ == 2 ? 1 : 0;
  if (pending_.size() > 256 * kKiB) flush();
}

void SheetWriter::flush() {
  constexpr std::uint64_t kMostBytes = 1024 * kMiB;
  if ((written_ += pending_.size()) > kMostBytes)
    fail<LineError>("the sheet takes over {} MiB as text, which is past the limit",
                    kMostBytes / kMiB);
  file_.append(std::as_bytes(std::span(pending_)));
  pending_.clear();
}

}  // namespace pagerank::detail
