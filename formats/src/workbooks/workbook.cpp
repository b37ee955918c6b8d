// An .xlsx workbook is a zip archive of XML parts. One lists the sheets, one says where each lies,
// and one holds the texts that the cells share. A sheet is written to a scratch file as CSV, a line
// for each row, and is then read like any other table.
#include "formats/src/workbooks/workbook.hpp"

#include "formats/src/workbooks/sheet.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kMostSheets = 10'000;
constexpr std::string_view kEdgeSheets = " edges links ";
constexpr std::string_view kNodeSheets = " nodes vertices labels ";

struct Sheet {
  std::string name;
  std::string relation;
  bool hidden = false;
};

/// Contents reads the workbook's list of sheets, and its lists of relations.
struct Contents : XmlHandler {
  bool open(std::string_view name, std::string_view, XmlAttributes attributes) override {
    if (std::max(sheets.size(), parts.size()) > kMostSheets)
      fail<LineError>("it has over {} sheets or parts, which is past the limit", kMostSheets);
    if (name == "sheet") {
      const std::string_view state = attributes["state"];
      sheets.push_back({std::string(attributes["name"]),
                        std::string(attributes.with_any_prefix("id")),
                        !state.empty() && state != "visible"});
    } else if (name == "calcPr") {
      wants_calculation = is_among(attributes["fullCalcOnLoad"], " 1 true ");
    } else if (name == "Relationship") {
      const std::string target(attributes["Target"]);
      const std::string_view type = attributes["Type"];
      const bool is_main = type.ends_with("/officeDocument");
      const std::string path =
          target.starts_with('/') ? target.substr(1) : path_from(is_main ? "" : main_part, target);
      if (is_main) main_part = path;
      if (type.ends_with("/worksheet")) parts.emplace(attributes["Id"], path);
      if (type.ends_with("/sharedStrings")) shared_texts = path;
    }
    return true;
  }
  void close(std::string_view, std::string_view) override {}

  std::string main_part = "xl/workbook.xml";
  std::vector<Sheet> sheets;
  // `parts` maps a relation to the path of its sheet. A sheet that is a chart has none.
  std::map<std::string, std::string> parts;
  std::string shared_texts;
  bool wants_calculation = false;
};

class Workbook {
 public:
  Workbook(const Download& download, const BuildOptions& build)
      : download_(download),
        build_(build),
        texts_(build.memory != 0 ? std::max(kMiB, build.memory / 8) : 512 * kMiB) {
    for (const Member& member : download.members()) members_[lower_case(member.name)] = &member;
    if (members_.contains("_rels/.rels")) read_part("_rels/.rels", contents_);
    const std::string main = contents_.main_part;
    read_part(main, contents_);
    read_part(path_from(main, "_rels/" + main.substr(main.rfind('/') + 1) + ".rels"), contents_);
    if (!contents_.shared_texts.empty()) read_part(contents_.shared_texts, texts_);
    std::erase_if(contents_.sheets,
                  [&](const Sheet& sheet) { return !contents_.parts.contains(sheet.relation); });
  }

  /// Opens the sheet called `wanted`. Without a name, it looks at the visible sheets that are named
  /// for `holding`, such as "edges". If there are none, it tries the other sheets, and last those
  /// named for other content. A table, which has several wide rows, wins over a mere note. It
  /// throws unless exactly one sheet is best.
  Content open(const std::string& wanted, Holding holding) {
    const auto has_sheet = [&](std::string_view names) {
      return std::ranges::any_of(contents_.sheets, [&](const Sheet& sheet) {
        return !sheet.hidden && is_among(lower_case(sheet.name), names);
      });
    };
    const bool by_labels = holding == Holding::labels && has_sheet(" labels ");
    const std::string_view own_names = holding == Holding::edges    ? kEdgeSheets
                                       : holding == Holding::values ? " "
                                       : by_labels                  ? " labels "
                                                                    : " nodes vertices ";
    const auto is_own = [&](const Sheet& sheet) {
      return is_among(lower_case(sheet.name), own_names);
    };
    const auto is_foreign = [&](const Sheet& sheet) {
      return is_among(lower_case(sheet.name),
                      holding == Holding::edges ? kNodeSheets : kEdgeSheets);
    };
    Candidates found;
    const auto look = [&](auto is_in_group) {
      if (found.tables.empty() && found.notes.empty()) found = write_sheets(is_in_group);
    };
    if (!wanted.empty()) {
      look([&](const Sheet& sheet) { return lower_case(sheet.name) == lower_case(wanted); });
    } else if (has_sheet(own_names)) {
      look([&](const Sheet& sheet) { return is_own(sheet) && !sheet.hidden; });
    } else {
      look([&](const Sheet& sheet) { return !sheet.hidden && !is_foreign(sheet); });
      const auto hidden = std::ranges::find_if(contents_.sheets, is_own);
      if (hidden != contents_.sheets.end() && found.tables.empty())
        found = write_sheets(is_own);
      else if (hidden != contents_.sheets.end())
        found.tables[0].origin->doubt =
            fmt::format("the hidden sheet {} is left out", excerpt(hidden->name));
      look([&](const Sheet& sheet) { return !sheet.hidden && is_foreign(sheet); });
    }
    std::vector<Content>& best = found.tables.empty() ? found.notes : found.tables;
    if (best.size() != 1) refuse(wanted, holding, best.empty());
    return std::move(best[0]);
  }

 private:
  /// At most two sheets of a kind are kept, which is enough to know that the choice is unclear.
  struct Candidates {
    std::vector<Content> tables;
    std::vector<Content> notes;
  };

  Candidates write_sheets(const std::function<bool(const Sheet&)>& is_wanted) {
    Candidates found;
    for (const Sheet& sheet : contents_.sheets) {
      if (found.tables.size() > 1 || !is_wanted(sheet)) continue;
      SheetFacts facts{.merged{}, .zeros_are_placeholders = contents_.wants_calculation};
      for (bool is_first = true;; is_first = false) {
        const std::shared_ptr<File> file = File::scratch(build_.work_dir);
        SheetWriter writer(texts_, *file, facts);
        read_part(contents_.parts.at(sheet.relation), writer);
        if (is_first && writer.must_write_again()) {
          facts = writer.found();
          continue;
        }
        std::vector<Content>& alike = writer.wide_rows > 1 ? found.tables : found.notes;
        if (writer.has_cells && alike.size() < 2) alike.push_back(content_of(sheet, file));
        break;
      }
    }
    return found;
  }

  [[noreturn]] void refuse(const std::string& wanted, Holding holding, bool has_none) const {
    std::string names;
    for (const Sheet& sheet : contents_.sheets) {
      if (names.size() < 1000) names += (names.empty() ? "" : ", ") + excerpt(sheet.name);
    }
    if (holding != Holding::edges)
      fail<InputError>("{}: it must have one sheet with cells, and has these: {}", download_.name(),
                       names);
    fail<InputError>("{}: {}; give " OPTION("--member") " with one of: {}", download_.name(),
                     !has_none        ? "it is unclear which sheet is the graph"
                     : wanted.empty() ? "no sheet of edges has cells"
                                      : "no sheet with cells is called " + excerpt(wanted),
                     names);
  }

  /// Many sheets may share one part, so the limit on unpacking holds for all parts together.
  void read_part(const std::string& path, XmlHandler& handler) {
    const auto member = members_.find(lower_case(path));
    if (member == members_.end())
      fail<InputError>("{}: the workbook lacks its part {}", download_.name(), excerpt(path));
    Content part = download_.open_member(*member->second);
    if (unpacked_ > std::max(64 * kMiB, 100 * part.origin->bytes.size()))
      fail<InputError>(
          "{}: its sheets take over 100 times its size, which is past the limit; keep one",
          download_.name());
    TextInput input(std::move(part), {});
    input.progress = build_.progress;
    input.locating_errors([&] { parse_xml(input, handler); });
    unpacked_ += input.bytes_read();
  }

  [[nodiscard]] Content content_of(const Sheet& sheet, const std::shared_ptr<File>& file) const {
    const auto origin = std::make_shared<Origin>(Origin{file, {0, file->size()}});
    return Content{file_stream(origin),
                   origin,
                   fmt::format("{}: {}", download_.name(), printable(sheet.name)),
                   "",
                   true,
                   build_.memory};
  }

  const Download& download_;
  const BuildOptions& build_;
  // The names are in lower case, as parts ignore case.
  std::map<std::string, const Member*> members_;
  std::uint64_t unpacked_ = 0;
  Contents contents_;
  SharedTexts texts_;
};

bool is_workbook(const Download& download) {
  return download.is_zip() && std::ranges::any_of(download.members(), [](const Member& member) {
           const std::string name = lower_case(member.name);
           return name.starts_with("xl/workbook") && name.ends_with(".xml");
         });
}

}  // namespace

Content open_text(Download& download, const std::string& wanted, Holding holding,
                  const BuildOptions& build) {
  return is_workbook(download) ? Workbook(download, build).open(wanted, holding)
                               : download.open(wanted);
}

Content open_content(const std::string& path, const BuildOptions& build, Holding holding) {
  Download download(File::open(path, waiting_with(build.progress)), path, build);
  return open_text(download, {}, holding, build);
}

}  // namespace pagerank::detail
