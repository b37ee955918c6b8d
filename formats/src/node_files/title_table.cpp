// The file of --labels has ids and titles in either order, perhaps among other columns, or just a
// title on each line.
#include "formats/src/parsers.hpp"

namespace pagerank::detail {
namespace {

constexpr std::string_view kIdColumns = " id nodeid node vertex vertexid pageid idx index nodeidx ";
constexpr std::string_view kTitleColumns = " label title name pagetitle entstringname url text ";

class TitleTable {
 public:
  explicit TitleTable(const Parsing& parsing)
      : parsing_(parsing), input_(parsing.input), graph_(parsing.collector.number({})) {
    // Each title is looked up, which on disk would take a score of reads.
    Column<std::uint64_t>& values = graph_.labels.values;
    if (!values.in_memory() && 8 * graph_.nodes <= parsing.collector.spare_bytes()) {
      const Column<std::uint64_t> copy(values.range());
      values.scan(values.range(), [&](std::uint64_t first, auto part) { copy.write(first, part); });
      values = copy;
    }
  }

  void read() {
    choose_separator();
    const std::vector<SampleRow> rows = sample_rows(input_, syntax_);
    if (rows.empty()) fail<InputError>("{}: it is empty", input_.name());
    if (find_columns(rows)) {
      read_rows();
    } else {
      read_lines();
    }
    if (unknown_ == 0) return;
    parsing_.reading.note(
        "titles of ids that are not in the graph: {} (" OPTION("--nodes") " adds such ids)",
        unknown_);
  }

 private:
  [[nodiscard]] bool is_id(std::string_view field) const {
    return graph_.labels.named() ? graph_.labels.find(field, graph_.nodes).has_value()
                                 : parse_whole_number(field).has_value();
  }

  /// Titles hold any separator, so the one right behind a leading number is the surest sign.
  void choose_separator() {
    syntax_ = choose_syntax(input_, {.ignore_quotes = parsing_.options.ignore_quotes});
    std::string marks;
    std::size_t lines = 0;
    for (std::string_view rest = input_.lines(0); !rest.empty() && lines < kSampleRows; ++lines) {
      const std::string_view line = trim(take_line(rest));
      const std::size_t digits = line.find_first_not_of("0123456789");
      if (digits != 0 && digits != std::string_view::npos) marks += line[digits];
    }
    for (const char mark : {'\t', ';', ',', '|', kWhitespace}) {
      if (2 * static_cast<std::size_t>(std::ranges::count(marks, mark)) > lines)
        syntax_.separator = mark;
    }
    // One open quote in a plain list must not swallow the titles behind it.
    if (syntax_.separator == kWhitespace) syntax_.quotes = Quotes::none;
  }

  /// Returns false if no column holds ids.
  bool find_columns(SampleRows rows) {
    const auto leading = rows.first(std::min(rows.size(), kMostTitleRows));
    const auto header = std::ranges::find_if(leading, [](const SampleRow& row) {
      return find_column(row, kIdColumns) && find_column(row, kTitleColumns);
    });
    const bool has_title = header != leading.end() && !is_id(rows[0][0]);
    const SampleRow& top = has_title ? *header : rows[0];
    const auto named_id = find_column(top, kIdColumns);
    const auto holds_ids = [&](std::size_t column) {
      const auto fits = [&](const SampleRow& row) {
        return row.fields.size() > 1 && is_id(row[column]);
      };
      return 2 * static_cast<std::size_t>(std::ranges::count_if(rows, fits)) >= rows.size();
    };
    if (named_id && top.fields.size() > 1) {
      id_ = *named_id;
    } else if (!holds_ids(0)) {
      id_ = syntax_.separator == kWhitespace ? 1 : top.fields.size() - 1;
      if (!holds_ids(id_) && !holds_ids(id_ = 1)) return false;
      if (syntax_.separator == kWhitespace || !is_id(top[id_]))
        parsing_.reading.warn("column {} of {} is taken for the ids; call the right one id",
                              id_ + 1, input_.name());
    }
    title_ = id_ == 0 ? 1 : 0;
    if (!is_id(top[id_]) && (named_id || !graph_.labels.named())) {
      title_ = find_column(top, kTitleColumns).value_or(title_);
      skip_through(input_, top, syntax_);
    }
    const bool even = std::ranges::all_of(
        rows, [&](const SampleRow& row) { return row.fields.size() == top.fields.size(); });
    takes_rest_ =
        id_ == 0 && title_ == 1 && syntax_.separator != '\t' &&
        (syntax_.separator == kWhitespace || top.fields.size() == 2 || (!even && is_id(top[0])));
    return true;
  }

  void add(std::string_view id, std::string_view title) {
    const auto node = graph_.labels.find(id, graph_.nodes);
    if (!node && !graph_.labels.named() && !is_id(id))
      fail<LineError>("the id {} is not a number", excerpt(id));
    if (!node) return void(++unknown_);
    if (seen_[*node]) fail<LineError>("the id {} has a title already", excerpt(id));
    seen_[*node] = true;
    parsing_.titles.add(*node, computed(title));
  }

  void read_rows() {
    for (Record record; input_.next(record, syntax_);) {
      if (record.size() == 0 || (record.comment() && (id_ == 0 || !is_id(record[id_])))) continue;
      std::string_view title = record[title_];
      if (takes_rest_ && record.size() > (syntax_.separator == kWhitespace ? 1 : 2) &&
          !record.quoted(0) && !record.quoted(1)) {
        title = trim({record[1].data(), record.line().data() + record.line().size()});
        const bool quoted = title.starts_with('"') && title.find('"', 1) == title.size() - 1;
        if (quoted) title = title.substr(1, title.size() - 2);
      }
      add(record[id_], title);
    }
  }

  void read_lines() {
    if (graph_.labels.named())
      fail<InputError>("{}: none of its columns holds the graph's ids", input_.name());
    const std::uint64_t first = std::min<std::uint64_t>(graph_.labels.number(0), 1);
    std::uint64_t next = first;
    for_each_line(input_, [&](std::string_view line) {
      if (line.empty()) return bool(++next);
      if (input_.line() == 1 && is_among(column_name(line), kTitleColumns)) return true;
      Record cells;
      std::string_view rest = line;
      add(std::to_string(next++), syntax_.is_sheet && cells.take(rest, syntax_) ? cells[0] : line);
      return true;
    });
    if (next - first == graph_.nodes && unknown_ == 0) return;  // Each node has its title.
    parsing_.reading.warn("{} has no ids, so its first title is taken for that of id {}",
                          input_.name(), first);
  }

  const Parsing& parsing_;
  TextInput& input_;
  Numbering graph_;
  std::vector<bool> seen_ = std::vector<bool>(graph_.nodes);
  Syntax syntax_;
  std::size_t id_ = 0;
  std::size_t title_ = 1;
  // If this is set, a title runs to the end of its line, and so may hold separators.
  bool takes_rest_ = false;
  std::uint64_t unknown_ = 0;
};

}  // namespace

void parse_title_table(const Parsing& parsing) { TitleTable(parsing).read(); }

}  // namespace pagerank::detail
