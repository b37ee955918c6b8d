// An .xlsx workbook is a zip archive of XML parts. One lists the sheets, one says where each lies,
// and one holds the texts that the cells share. A sheet is written to a scratch file as CSV, a line
// for each row, and is then read like any other table.
#include "formats/src/workbook.hpp"

#include <charconv>
#include <map>

#include "formats/src/documents/xml.hpp"
#include "formats/src/text/letters.hpp"

namespace pagerank::detail {
namespace {

// Excel's own limits.
constexpr std::uint64_t kMostRows = 1'048'576;
constexpr std::uint64_t kMostColumns = 16'384;
constexpr std::size_t kMostSheets = 10'000;

/// Excel writes a control code as _x000D_.
void append_unescaped(std::string& text, std::string_view escaped) {
  constexpr std::size_t kLength = 7;
  for (std::size_t start = 0; (start = escaped.find("_x")) != std::string_view::npos;) {
    text += escaped.substr(0, start);
    escaped.remove_prefix(start);
    std::uint64_t code = 0;
    const bool is_escape =
        escaped.size() >= kLength && escaped[kLength - 1] == '_' &&
        std::from_chars(&escaped[2], &escaped[kLength - 1], code, 16).ptr == &escaped[kLength - 1];
    append_letter(text, is_escape ? code : '_');
    escaped.remove_prefix(is_escape ? kLength : 1);
  }
  text += escaped;
}

struct Sheet {
  std::string name;
  std::string relation;
  bool hidden = false;
};

/// Reads the list of sheets, and then the list of relations.
struct Contents : XmlHandler {
  bool open(std::string_view name, std::string_view, XmlAttributes attributes) override {
    if (std::max(sheets.size(), parts.size()) > kMostSheets)
      fail<LineError>("it has over {} sheets or parts, which is past the limit", kMostSheets);
    if (name == "sheet") {
      const std::string_view state = attributes["state"];
      sheets.push_back({std::string(attributes["name"]),
                        std::string(attributes.with_any_prefix("id")),
                        !state.empty() && state != "visible"});
    } else if (name == "Relationship") {
      const std::string_view target = attributes["Target"];
      const std::string_view type = attributes["Type"];
      const std::string path =
          target.starts_with('/') ? std::string(target.substr(1)) : "xl/" + std::string(target);
      if (type.ends_with("/worksheet")) parts.emplace(attributes["Id"], path);
      if (type.ends_with("/sharedStrings")) shared_texts = path;
    }
    return true;
  }
  void close(std::string_view, std::string_view) override {}

  std::vector<Sheet> sheets;
  std::map<std::string, std::string> parts;  // By relation. A sheet that is a chart has none.
  std::string shared_texts;
};

struct SharedTexts : XmlHandler {
  explicit SharedTexts(std::uint64_t memory) : most_bytes(memory) {}

  bool open(std::string_view name, std::string_view, XmlAttributes) override {
    return name != "rPh";  // How to pronounce it.
  }
  void close(std::string_view name, std::string_view text) override {
    if (name == "t") append_unescaped(letters, text);
    if (name == "si") ends.push_back(letters.size());
    if (letters.size() + ends.size() * sizeof(std::size_t) > most_bytes)
      fail<LineError>("its texts take over {} MiB, which is past the limit; save the sheet as CSV",
                      most_bytes / kMiB);
  }

  [[nodiscard]] std::string_view at(std::string_view index) const {
    const std::uint64_t place = parse_whole_number(index).value_or(UINT64_MAX);
    if (place >= ends.size() - 1) fail<LineError>("a cell names a text that the workbook lacks");
    return std::string_view(letters).substr(ends[place], ends[place + 1] - ends[place]);
  }

  std::uint64_t most_bytes;
  std::string letters;
  std::vector<std::size_t> ends{0};
};

class SheetWriter : public XmlHandler {
 public:
  SheetWriter(const SharedTexts& texts, const File& file) : texts_(texts), file_(file) {}

  bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) override {
    if (name == "row") {
      const std::uint64_t row = parse_whole_number(attributes["r"]).value_or(row_ + 1);
      if (row <= row_ || row > kMostRows)
        fail<LineError>("the rows are out of order or past the limit");
      pending_.append(row - std::max<std::uint64_t>(std::exchange(row_, row), 1), '\n');
      column_ = commas_ = cells_ = 0;
    } else if (name == "c") {
      const std::uint64_t column = column_of(attributes["r"]).value_or(column_ + 1);
      if (column <= column_ || column > kMostColumns)
        fail<LineError>("the cells are out of order or past the limit");
      column_ = column;
      type_ = attributes["t"];
      value_.clear();
    }
    return parent == "worksheet" ? name == "sheetData" : name != "rPh";
  }

  void close(std::string_view name, std::string_view text) override {
    if (name == "v" && type_ == "b") text = text == "0" ? "FALSE" : "TRUE";
    if (name == "v" && type_ == "s") value_ = texts_.at(text);
    if (name == "t" || (name == "v" && type_ != "s")) append_unescaped(value_, text);
    if (value_.size() > kLongestLine) refuse_long_token();
    if (name == "c" && !value_.empty()) write_cell();
    if (name == "worksheet" || pending_.size() > 256 * kKiB) flush();
  }

  bool has_cells = false;
  std::uint64_t wide_rows = 0;  // With at least two cells.

 private:
  /// Of "AB12", from 1.
  static std::optional<std::uint64_t> column_of(std::string_view place) {
    std::uint64_t column = 0;
    for (const char letter : place.substr(0, 4)) {
      if (letter >= 'A' && letter <= 'Z') column = column * 26 + (letter - 'A' + 1);
    }
    return column != 0 ? std::optional(column) : std::nullopt;
  }

  void write_cell() {
    pending_.append(column_ - 1 - std::exchange(commas_, column_ - 1), ',');
    const bool is_plain = value_.find_first_of(",\"\r\n([{") == std::string::npos;
    pending_ += is_plain ? value_ : in_quotes(value_);
    has_cells = true;
    wide_rows += ++cells_ == 2 ? 1 : 0;
  }

  void flush() {
    constexpr std::uint64_t kMostBytes = 1024 * kMiB;
    if ((written_ += pending_.size()) > kMostBytes)
      fail<LineError>("the sheet takes over {} MiB as text, which is past the limit",
                      kMostBytes / kMiB);
    file_.append(std::as_bytes(std::span(pending_)));
    pending_.clear();
  }

  const SharedTexts& texts_;
  const File& file_;
  std::string pending_;
  std::uint64_t written_ = 0;
  std::uint64_t row_ = 0;
  std::uint64_t column_ = 0;
  std::uint64_t commas_ = 0;
  std::uint64_t cells_ = 0;
  std::string type_;
  std::string value_;
};

class Workbook {
 public:
  Workbook(const Download& download, const BuildOptions& build)
      : download_(download),
        build_(build),
        texts_(build.memory != 0 ? std::max(kMiB, build.memory / 8) : 512 * kMiB) {
    read_part(kWorkbookPart, contents_);
    read_part("xl/_rels/workbook.xml.rels", contents_);
    if (!contents_.shared_texts.empty()) read_part(contents_.shared_texts, texts_);
  }

  /// The sheet of that name, or else the one that is called as edges are, or the one table.
  Content open(const std::string& wanted) {
    std::erase_if(contents_.sheets,
                  [&](const Sheet& sheet) { return !contents_.parts.contains(sheet.relation); });
    const auto is_wanted = [&](const Sheet& sheet) {
      return wanted.empty() ? is_among(lower_case(sheet.name), " edges links ")
                            : lower_case(sheet.name) == lower_case(wanted);
    };
    const bool by_name = !wanted.empty() || std::ranges::any_of(contents_.sheets, is_wanted);
    std::vector<Content> tables;
    std::vector<Content> notes;
    std::string names;
    for (const Sheet& sheet : contents_.sheets) {
      if (names.size() < 1000) names += (names.empty() ? "" : ", ") + excerpt(sheet.name);
      if (tables.size() > 1 || (by_name ? !is_wanted(sheet) : sheet.hidden)) continue;
      const std::shared_ptr<File> file = File::scratch(build_.work_dir);
      SheetWriter writer(texts_, *file);
      read_part(contents_.parts.at(sheet.relation), writer);
      std::vector<Content>& alike = writer.wide_rows > 1 ? tables : notes;
      if (writer.has_cells && alike.size() < 2) alike.push_back(content_of(sheet, file));
    }
    std::vector<Content>& found = tables.empty() ? notes : tables;
    if (found.size() == 1) return std::move(found[0]);
    fail<InputError>("{}: {}; give " OPTION("--member") " with one of: {}", download_.name(),
                     !found.empty()   ? "it is unclear which sheet is the graph"
                     : wanted.empty() ? "no sheet of edges has cells"
                                      : "no sheet with cells is called " + excerpt(wanted),
                     names);
  }

 private:
  void read_part(const std::string& path, XmlHandler& handler) const {
    std::optional<Content> part = download_.open_beside(path);
    if (!part)
      fail<InputError>("{}: the workbook lacks its part {}", download_.name(), excerpt(path));
    TextInput input(*std::move(part), {});
    input.progress = build_.progress;
    input.locating_errors([&] { parse_xml(input, handler); });
  }

  [[nodiscard]] Content content_of(const Sheet& sheet, const std::shared_ptr<File>& file) const {
    const auto origin = std::make_shared<Origin>(Origin{file, {0, file->size()}});
    return Content{file_stream(origin), origin,
                   fmt::format("{}: {}", download_.name(), printable(sheet.name)), "", true};
  }

  const Download& download_;
  const BuildOptions& build_;
  Contents contents_;
  SharedTexts texts_;
};

}  // namespace

Content open_text(Download& download, const std::string& wanted, const BuildOptions& build) {
  return download.is_workbook() ? Workbook(download, build).open(wanted) : download.open(wanted);
}

Content open_content(const std::string& path, const BuildOptions& build) {
  Download download(File::open(path, waiting_with(build.progress)), path, build);
  return open_text(download, {}, build);
}

}  // namespace pagerank::detail
