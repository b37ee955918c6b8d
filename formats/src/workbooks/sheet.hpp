// A SheetWriter turns the XML of a workbook's sheet into CSV, with a line for each row.
#pragma once

#include <map>

#include "formats/src/documents/xml.hpp"

namespace pagerank::detail {

/// SharedTexts holds the texts that the cells of all sheets share.
class SharedTexts : public XmlHandler {
 public:
  explicit SharedTexts(std::uint64_t most_bytes) : most_bytes_(most_bytes) {}

  bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) override;
  void close(std::string_view name, std::string_view text) override;
  [[nodiscard]] std::string_view at(std::string_view index) const;

 private:
  std::uint64_t most_bytes_;
  std::string letters_;
  std::vector<std::size_t> ends_{0};
};

/// SheetFacts are known only at the end of a sheet's XML. Where they matter, the sheet is written a
/// second time.
struct SheetFacts {
  /// `merged` maps the row and column at which a merged range starts to its last row.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> merged;
  /// XlsxWriter stores 0 for a formula, and asks the spreadsheet to work it out when it loads.
  bool zeros_are_placeholders = false;
};

class SheetWriter : public XmlHandler {
 public:
  SheetWriter(const SharedTexts& texts, const File& file, const SheetFacts& assumed)
      : texts_(texts), file_(file), assumed_(assumed), found_{{}, assumed.zeros_are_placeholders} {}

  bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) override;
  void close(std::string_view name, std::string_view text) override;

  [[nodiscard]] const SheetFacts& found() const { return found_; }
  /// Tells whether the assumed facts were wrong in a way that changed the CSV.
  [[nodiscard]] bool must_write_again() const {
    return found_.merged != assumed_.merged ||
           (has_placeholders_ && !found_.zeros_are_placeholders);
  }

  bool has_cells = false;
  std::uint64_t wide_rows = 0;  // So many rows have at least two cells.

 private:
  struct Merged {
    std::uint32_t last_row;
    std::string value;
  };

  void note_merged(std::string_view range);
  void end_cell();
  /// Writes the cells that merged ranges from above cover, up to that column.
  void fill_before(std::uint32_t column);
  void write_cell(std::uint32_t column, const std::string& field);
  void flush();

  const SharedTexts& texts_;
  const File& file_;
  const SheetFacts& assumed_;
  SheetFacts found_;
  /// open_ranges_ maps a column to the merged range that still covers it.
  std::map<std::uint32_t, Merged> open_ranges_;
  std::string pending_;
  std::uint64_t written_ = 0;
  std::uint64_t row_start_ = 0;  // So many bytes come before the present row.
  std::uint32_t row_ = 0;
  std::uint32_t column_ = 0;
  /// last_written_ is the column of the row's last cell so far, or 0.
  std::uint32_t last_written_ = 0;
  std::uint32_t cells_ = 0;
  std::string type_;
  std::string value_;
  bool is_totals_row_ = false;
  bool is_formula_ = false;
  bool has_value_ = false;
  bool has_placeholders_ = false;
};

}  // namespace pagerank::detail
