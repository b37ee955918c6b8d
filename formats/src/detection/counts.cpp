// These rules read what stands above the edges to describe them: comments, counts and lists of
// nodes.
#include <unordered_set>

#include "formats/src/detection/guess.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

bool only_whole_numbers(const SampleRow& row) {
  return std::ranges::all_of(row.fields, [](const std::string& field) {
    return field.find_first_not_of("0123456789") == std::string::npos && parse_whole_number(field);
  });
}

/// A NumberedLine splits a line into the number that opens it and the word behind that.
struct NumberedLine {
  std::optional<std::uint64_t> number;
  std::string_view second;
  std::string_view rest;  // The rest is the line from its second word on.
  bool has_more = false;

  explicit NumberedLine(std::string_view line) {
    constexpr std::string_view kGaps = " \t,;|";
    number = parse_whole_number(take_before(line, kGaps));
    rest = line;
    second = take_before(line, kGaps);
    has_more = !line.empty();
  }
  [[nodiscard]] bool is_link() const { return number && parse_whole_number(second); }
};

bool holds_data(std::string_view line) { return !line.empty() && line[0] != '#' && line[0] != '%'; }

/// Removes lines up to and including the next one with data, and returns that one. At the end of
/// the text it returns an empty line.
std::string_view take_data_line(std::string_view& text) {
  while (!text.empty()) {
    if (const std::string_view line = trim(take_line(text)); holds_data(line)) return line;
  }
  return {};
}

/// Tells whether the line gives node `id` its title. A title may be a number, if the list goes on
/// behind it.
bool lists_node(const NumberedLine& line, std::string_view rest, std::uint64_t id) {
  if (line.number != id || !line.is_link()) return line.number == id;
  const NumberedLine next(take_data_line(rest));
  return next.number == id + 1 && !next.is_link();
}

/// Tells whether the text numbers nodes and gives them titles, and then has links or ends the
/// sample.
bool opens_with_list(std::string_view text, std::optional<std::uint64_t> declared, bool is_whole) {
  std::string_view rest = text;
  const std::uint64_t first = NumberedLine(take_data_line(rest)).number.value_or(0);
  std::uint64_t listed = 0;
  std::uint64_t words = 0;
  std::unordered_set<std::string_view> titles;
  for (rest = text; listed != declared; ++listed, text = rest) {
    const NumberedLine line(take_data_line(rest));
    if (declared ? line.number != first + listed : !lists_node(line, rest, first + listed)) break;
    words += is_word(line.second) ? 1 : 0;
    titles.insert(line.rest);
  }
  if (listed < 2 || 2 * words <= listed) return false;
  std::string_view line = take_data_line(text);
  // With no link in sight, rows such as "1 group3" are edges unless their titles mostly differ.
  if (line.empty()) return declared || (!is_whole && 4 * titles.size() > 3 * listed);
  // The first line behind the list may count the links.
  if (NumberedLine(line).second.empty()) line = take_data_line(text);
  while (!line.empty() && NumberedLine(line).is_link()) line = take_data_line(text);
  return line.empty() && listed == declared.value_or(listed);
}

bool counts_nodes(const SampleRow& row) {
  return is_among(column_name(row[0]), " nodes vertices ");
}

bool counts_edges(const SampleRow& row) {
  return is_among(column_name(row[0]), " edges links arcs ");
}

/// Returns the count in a row that is just a number, perhaps behind a word for what it counts.
std::optional<std::uint64_t> count_in(const SampleRow& row) {
  if (row.fields.size() == 1)
    return only_whole_numbers(row) ? parse_whole_number(row[0]) : std::nullopt;
  const bool says_so = row.fields.size() == 2 && (counts_nodes(row) || counts_edges(row));
  return says_so ? parse_whole_number(row[1]) : std::nullopt;
}

/// Reads one or two rows of counts. The nodes come first unless words say otherwise, and one number
/// alone may count nodes or edges.
Declared declared_by(SampleRows rows) {
  Declared counts{.line = rows[0].line};
  if (rows.size() == 1 && rows[0].fields.size() == 1) {
    counts.either = count_in(rows[0]);
    return counts;
  }
  const bool edges_first = counts_edges(rows[0]) || (rows.size() == 2 && counts_nodes(rows[1]));
  counts.nodes = count_in(rows[0]);
  if (rows.size() == 2) counts.edges = count_in(rows[1]);
  if (edges_first) std::swap(counts.nodes, counts.edges);
  return counts;
}

void read_konect_kind(std::string_view kind, std::string_view weights, Guess& guess) {
  const Parsing& parsing = *guess.file;
  if (kind == "bip") {
    parsing.input.refuse(1,
                         "a bipartite KONECT graph numbers its two sides apart; give each side its "
                         "own ids and remove this line");
  }
  guess.undirected = kind == "sym";
  guess.dialect.has_removals = weights == "dynamic";
  if (!guess.dialect.has_removals) return;
  if (parsing.options.weights)
    parsing.input.refuse(1,
                         "a dynamic KONECT graph has no weights; leave out " OPTION("--weights"));
  parsing.reading.note("dynamic: the edges that are left after all additions and removals");
}

void add_held_row(const Guess& guess, const SampleRow& row) {
  const Parsing& parsing = *guess.file;
  const Dialect& dialect = guess.dialect;
  if (dialect.weight && row[*dialect.weight].empty())
    parsing.input.refuse(
        row.line, "the weight is missing; if this row holds counts, give " OPTION("--header"));
  const Id source = parse_id(row[0], dialect);
  const Id target = parse_id(row[1], dialect);
  parsing.collector.add_final_edge(
      source, target, dialect.weight ? parse_weight(row[*dialect.weight], dialect.decimal) : 1,
      guess.undirected);
  parsing.reading.first_edge = {row.fields[0], row.fields[1]};
}

/// Declares ids from 1 if those that were read allow it, and else from 0.
bool declare_if_ids_fit(Collector& collector, std::uint64_t nodes, std::uint64_t rows) {
  const std::uint64_t first = collector.smallest_id() == 0 ? 0 : 1;
  if (collector.named() || nodes == 0 || collector.largest_id() >= first + nodes) return false;
  declare_nodes(collector, nodes, rows, first);
  return true;
}

void settle_held_row(const Guess& guess, const SampleRow& row, std::uint64_t rows) {
  const Parsing& parsing = *guess.file;
  Declared counts = guess.counts;
  if (counts.nodes == rows && counts.edges != rows && rows > parsing.collector.largest_id())
    std::swap(counts.nodes, counts.edges);
  const std::uint64_t nodes = counts.nodes.value_or(0);
  // The row is odd as an edge if it is unlike the rest, or would lead to a node that no other edge
  // has.
  const bool odd = counts.held_row_is_odd ||
                   (rows > 2 && (row.fields.size() == 3 || rows > parsing.collector.largest_id()));
  if (counts.edges == rows && odd && declare_if_ids_fit(parsing.collector, nodes, rows)) {
    return parsing.reading.note("counts on line {} skipped", row.line);
  }
  add_held_row(guess, row);
  if (counts.held_row_is_odd || (rows > 1 && counts.edges == rows) ||
      (nodes - parsing.collector.largest_id() <= 1 && counts.edges > nodes)) {
    parsing.reading.warn(
        "line {} is taken as an edge, but may be counts of nodes and edges; " OPTION(
            "--header") " skips it",
        row.line);
  }
}

}  // namespace

void read_preamble(Guess& guess) {
  const Parsing& parsing = *guess.file;
  Declared& counts = guess.counts;
  bool konect = false;
  std::uint64_t number = 0;
  for (std::string_view sample = parsing.input.lines(kSampleBytes); !sample.empty();) {
    const std::string line = lower_case(trim(take_line(sample)));
    if (holds_data(line)) break;
    if (line.empty()) continue;
    ++number;
    std::string_view rest = std::string_view(line).substr(1);
    const std::array words{take_word(rest), take_word(rest), take_word(rest), take_word(rest)};
    if (number == 1 && line[0] == '%' && is_among(words[0], " sym asym bip ")) {
      konect = true;
      read_konect_kind(words[0], words[1], guess);
    } else if (number == 2 && konect && parse_whole_number(words[0])) {
      counts = {.line = 2, .edges = parse_whole_number(words[0]), .in_comment = true};
      if (words[1] == words[2]) counts.nodes = parse_whole_number(words[1]);
    } else if (words[0] == "nodes:" && words[2] == "edges:") {
      counts = {.line = number, .edges = parse_whole_number(words[3]), .in_comment = true};
    } else if (words[0] == "undirected" && words[1].starts_with("graph")) {
      guess.undirected = true;
    }
  }
  if (guess.undirected) parsing.reading.note("undirected, as the file says");
  guess.undirected = guess.undirected || parsing.options.undirected;
}

void skip_listed_nodes(Guess& guess) {
  const Parsing& parsing = *guess.file;
  if (guess.layout_is_given()) return;
  TextInput& input = parsing.input;
  const std::string_view sample = input.lines(kSampleBytes);
  std::string_view below = sample;
  const NumberedLine top(take_data_line(below));
  const bool has_counts = top.number && !top.has_more && (top.second.empty() || top.is_link());
  const auto declared = has_counts ? top.number : std::nullopt;
  if (!has_counts) below = sample;
  if (!opens_with_list(below, declared, input.start(0).size() < kSampleBytes)) return;
  if (has_counts) guess.counts = {.line = 1, .edges = parse_whole_number(top.second)};

  const std::uint64_t first = NumberedLine(take_data_line(below)).number.value_or(0);
  std::uint64_t nodes = 0;
  for (bool at_counts = has_counts; nodes != declared;) {
    const std::string_view text = input.lines(4 * kKiB);
    if (text.empty() && declared) check_count(input, "listed nodes", *declared, nodes);
    if (text.empty()) {
      fail<LineError>(
          "it numbers its rows and has no links; " OPTION("--columns") " says where the edges are");
    }
    std::string_view rest = text;
    const std::string_view line = trim(take_line(rest));
    if (holds_data(line) && !std::exchange(at_counts, false)) {
      const NumberedLine numbered(line);
      if (!declared && !lists_node(numbered, rest, first + nodes)) break;
      if (numbered.number != first + nodes)
        input.refuse(input.line() + 1,
                     fmt::format("the list of nodes goes on with {}", excerpt(line)));
      parsing.collector.add_node(first + nodes++);
    }
    input.consume(text.size() - rest.size(), 1);
  }
  parsing.reading.listed_nodes = nodes;
  parsing.reading.note("a list of {} above the edges", counted(nodes, "node"));
}

void skip_count_lines(Guess& guess) {
  const std::vector<SampleRow>& rows = guess.rows;
  std::size_t count = 0;
  while (count < std::min<std::size_t>(rows.size(), 2) && count_in(rows[count])) ++count;
  if (count == 0 || count == rows.size() || rows[count].fields.size() == 1) return;
  const ReadOptions& options = guess.options;
  const bool has_words = rows[0].fields.size() > 1;
  if (options.header == false || names_both_ends(rows[count]) ||
      (has_words && !numeric_edge(rows[count])) || (!has_words && options.skip_missing))
    return;
  if (!options.header) guess.counts = declared_by(std::span(rows).first(count));
  guess.reading.note("counts down to line {} skipped", rows[count - 1].line);
  guess.skip_rows(count);
  guess.has_count_lines = true;
}

void hold_possible_counts(Guess& guess) {
  const std::vector<SampleRow>& rows = guess.rows;
  if (guess.layout_is_given() || guess.header || guess.counts.line != 0 || guess.dialect.named ||
      guess.dialect.has_removals || rows.size() < 2 || !only_whole_numbers(rows[0])) {
    return;
  }
  const SampleRow& top = rows[0];
  if (top.fields.size() != 2 && (top.fields.size() != 3 || top[0] != top[1])) return;
  const std::uint64_t nodes = parse_whole_number(top[0]).value_or(0);
  const auto below = std::span(rows).subspan(1);
  const bool ids_fit = std::ranges::all_of(below, [&](const SampleRow& row) {
    return std::max(parse_whole_number(row[0]), parse_whole_number(row[1])) <= nodes;
  });
  if (nodes < 2 || !ids_fit) return;
  guess.counts = {.line = top.line,
                  .nodes = nodes,
                  .edges = parse_whole_number(top.fields.back()),
                  .held_row = top,
                  .held_row_is_odd = std::ranges::none_of(below, [&](const SampleRow& row) {
                    return row.fields.size() == top.fields.size();
                  })};
  guess.skip_rows(1);
}

void settle_counts(const Guess& guess, std::uint64_t rows) {
  const Parsing& parsing = *guess.file;
  const Declared& counts = guess.counts;
  Collector& collector = parsing.collector;
  if (counts.held_row) return settle_held_row(guess, *counts.held_row, rows);
  if (counts.either) {
    const bool is_nodes = collector.named() || *counts.either - collector.largest_id() <= 1;
    if (is_nodes && declare_if_ids_fit(collector, *counts.either, rows)) return;
    if (is_nodes || counts.either == rows) return;
    parsing.input.refuse(
        counts.line,
        "an edge needs two ids, and this number counts neither the nodes nor the edges; " OPTION(
            "--header") " skips it");
  }
  // An undirected edge may be listed or counted twice, and SNAP's counts leave repeats out.
  const std::uint64_t edges = counts.edges.value_or(rows);
  if (rows != edges && rows != 2 * edges && (rows < edges || !counts.in_comment) &&
      !(guess.undirected && 2 * rows == edges)) {
    parsing.reading.warn("it declares {} and has {}{}", counted(edges, "edge"), rows,
                         rows < edges ? "; it may be cut off" : "");
  }
  if (counts.nodes && !declare_if_ids_fit(collector, *counts.nodes, rows) && !collector.named()) {
    parsing.reading.warn("it declares {}, but its ids go up to {}; only ids that occur are nodes",
                         counted(*counts.nodes, "node"), collector.largest_id());
  }
}

}  // namespace pagerank::detail
