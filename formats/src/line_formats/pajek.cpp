// A Pajek file has `*Vertices N` with a line for each label, and then sections of arcs, edges,
// lists or a matrix.
#include "formats/src/documents/document.hpp"
#include "formats/src/text/letters.hpp"

namespace pagerank::detail {
namespace {

/// A project file holds these sections beside its networks. Each has a *Vertices of its own.
constexpr std::string_view kNodeTables = " *partition *vector *permutation *cluster *hierarchy ";

bool opens_pajek(const Opening& opening) {
  std::string_view line = opening.line;
  const std::string_view section = take_word(line);
  if (section == "*vertices" || section == "*network" || is_among(section, kNodeTables))
    return true;
  std::string_view text = opening.text;
  for (std::size_t titles = 0; titles < kMostTitleRows; ++titles) {
    line = take_line(text);
    if (lower_case(take_word(line)) == "*vertices")
      return parse_whole_number(take_word(line)).has_value();
  }
  return false;
}

/// A quote inside a label has a backslash before it, or no blank behind it. But Pajek itself has no
/// escapes, so a label may end in a backslash.
std::string quoted_label(std::string_view line) {
  const std::size_t last_quote = line.rfind('"');
  std::string label;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const char next = i + 1 < line.size() ? line[i + 1] : ' ';
    if (line[i] == '"' && Letters::is_space(next)) break;
    const bool hides = next == '"' ? i + 1 < last_quote : next == '\\' && i > 1;
    if (line[i] == '\\' && hides) ++i;
    label += line[i];
  }
  return label;
}

class PajekParser {
 public:
  explicit PajekParser(const Parsing& parsing) : parsing_(parsing) {}

  void run() {
    for_each_line(parsing_.input, [&](std::string_view line) {
      if (line.empty() || line[0] == '%' || line[0] == '#') return true;
      if (line[0] == '*') return open_section(line);
      if (read_line_ == nullptr && parsing_.input.line() < kMostTitleRows) return true;
      if (read_line_ == nullptr) fail<LineError>("expected *Vertices, not {}", excerpt(line));
      (this->*read_line_)(line);
      ++entries_;
      return true;
    });
    if (!ids_.last_id) fail<LineError>("it has no *Vertices");
    close_matrix();
    declare_nodes(parsing_.collector, *ids_.last_id, entries_);
    parsing_.reading.listed_nodes = 0;  // Nodes without a label need no line.
    if (has_relations_)
      parsing_.reading.warn("it has several relations, which are ranked together");
    document_.finish();
  }

 private:
  /// Returns whether the network goes on.
  bool open_section(std::string_view line) {
    close_matrix();
    const std::string name = lower_case(take_word(line));
    if (!ids_.last_id) {
      const bool of_network = !is_among(std::exchange(last_section_, name), kNodeTables);
      read_line_ = &PajekParser::skip_line;
      if (name != "*vertices" || !of_network) return true;
      ids_.last_id = parse_count(take_word(line), "vertices");
      first_mode_ = parse_whole_number(take_word(line)).value_or(0);
      read_line_ = &PajekParser::read_vertex;
      return true;
    }
    if (!is_among(name, " *arcs *edges *links *arcslist *edgeslist *matrix ")) {
      // A project file goes on with partitions, vectors and perhaps more networks.
      if (is_among(name, kNodeTables)) {
        parsing_.reading.note("read up to {} on line {}", name, parsing_.input.line());
      } else {
        parsing_.reading.warn("all from {} on line {} on is left out", excerpt(name),
                              parsing_.input.line());
      }
      return false;
    }
    if (const std::string_view relation = take_word(line); relation.starts_with(':')) {
      has_relations_ = has_relations_ || (!relation_.empty() && relation != relation_);
      relation_ = relation;
    }
    // The matrix of a network with two modes is one of edges between them.
    undirected_ = name.starts_with("*edges") || (name == "*matrix" && first_mode_ != 0);
    read_line_ = name == "*matrix"        ? &PajekParser::read_cells
                 : name.ends_with("list") ? &PajekParser::read_list
                                          : &PajekParser::read_link;
    return true;
  }

  void skip_line(std::string_view) {}

  void read_vertex(std::string_view line) {
    const std::uint64_t id = parse_id(take_word(line), ids_).number;
    line = trim(line);
    const std::string label =
        line.starts_with('"') ? quoted_label(line) : std::string(take_word(line));
    document_.add_node(std::to_string(id), without_entities(label));
  }

  void read_link(std::string_view line) {
    if (const std::size_t colon = line.substr(0, line.find_first_of(" \t")).find(':');
        colon != std::string_view::npos) {
      has_relations_ = true;
      line.remove_prefix(colon + 1);
    }
    const Id source = parse_id(take_word(line), ids_);
    const Id target = parse_id(take_word(line), ids_);
    const std::string_view weight = take_word(line);
    document_.add_edge(source, target, looks_numeric(weight) ? weight : "", undirected_);
  }

  void read_list(std::string_view line) {
    const Id source = parse_id(take_word(line), ids_);
    for (std::string_view target; !(target = take_word(line)).empty(); ++entries_)
      document_.add_edge(source, parse_id(target, ids_), "", undirected_);
  }

  [[nodiscard]] std::uint64_t matrix_columns() const {
    return ids_.last_id.value_or(0) - std::min(first_mode_, ids_.last_id.value_or(0));
  }
  [[nodiscard]] std::uint64_t matrix_rows() const {
    return first_mode_ != 0 ? first_mode_ : matrix_columns();
  }

  void read_cells(std::string_view line) {
    const std::uint64_t columns = matrix_columns();
    for (std::string_view cell; !(cell = take_word(line)).empty(); ++cells_) {
      if (columns == 0 || cells_ / columns >= matrix_rows())
        fail<LineError>("the matrix has too many entries");
      const auto value = parse_double(cell);
      if (!value) fail<LineError>("the matrix entry {} is not a number", excerpt(cell));
      if (*value != 0)
        document_.add_edge(cells_ / columns + 1, first_mode_ + cells_ % columns + 1, cell,
                           undirected_);
    }
  }

  void close_matrix() {
    if (read_line_ != &PajekParser::read_cells) return;
    check_count(parsing_.input, "matrix entries", matrix_rows() * matrix_columns(),
                std::exchange(cells_, 0));
    read_line_ = &PajekParser::skip_line;
  }

  const Parsing& parsing_;
  Document document_{parsing_, Document::Naming::always};
  Dialect ids_;
  /// In a network with two modes, so many vertices are of the first. Otherwise the count is 0.
  std::uint64_t first_mode_ = 0;
  void (PajekParser::*read_line_)(std::string_view) = nullptr;
  bool undirected_ = false;
  std::string last_section_;
  std::string relation_;
  bool has_relations_ = false;
  std::uint64_t entries_ = 0;
  std::uint64_t cells_ = 0;
};

}  // namespace

extern const TextFormat kPajek{
    .name = "pajek", .title = "Pajek", .opens = opens_pajek, .parse = [](const Parsing& parsing) {
      PajekParser(parsing).run();
    }};

}  // namespace pagerank::detail
