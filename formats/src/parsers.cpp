#include "formats/src/parsers.hpp"

namespace pagerank::detail {

Id parse_id(std::string_view field, const Dialect& dialect) {
  field = computed(field);
  if (dialect.named) return Id(field);
  const auto id = parse_whole_number(trim(field));
  if (dialect.last_id && (id.value_or(0) == 0 || id > dialect.last_id)) {
    fail<LineError>("the index {} is not from 1 to {}", excerpt(field), *dialect.last_id);
  }
  if (!id && means_missing(field)) {
    fail<LineError>("the id {} is not a number; " OPTION("--skip-missing") " skips such rows",
                    excerpt(field));
  }
  if (!id) {
    fail<LineError>("the id {} is not {}; " OPTION("--ids=names") " reads every id as a name",
                    excerpt(field),
                    looks_numeric(field) ? "an exact whole number from 0 to 2^64 - 1" : "a number");
  }
  return *id;
}

std::uint64_t parse_count(std::string_view field, const char* what) {
  const auto count = parse_whole_number(field);
  if (!count) fail<LineError>("expected the number of {}, not {}", what, excerpt(field));
  return *count;
}

void declare_nodes(Collector& collector, std::uint64_t nodes, std::uint64_t entries,
                   std::uint64_t first_id) {
  constexpr std::uint64_t kAlwaysAllowed = 10'000'000;
  constexpr std::uint64_t kNodesPerEntry = 100;
  if (nodes > kMaxNodes) fail<LineError>("{} nodes are past the limit of {}", nodes, kMaxNodes);
  if (nodes > kAlwaysAllowed && nodes / kNodesPerEntry > entries) {
    fail<LineError>("the header declares {} nodes for only {} entries", nodes, entries);
  }
  collector.declare_nodes({first_id, first_id + nodes});
}

void check_count(const TextInput& input, const char* what, std::uint64_t declared,
                 std::uint64_t found) {
  if (found == declared) return;
  input.refuse(input.line(), fmt::format("too {} {}: the header declares {}, and the file has {}",
                                         found < declared ? "few" : "many", what, declared, found));
}

void for_each_line(TextInput& input, const std::function<bool(std::string_view)>& visit) {
  for (std::string_view text; !(text = input.lines(0)).empty();) {
    while (!text.empty()) {
      const std::size_t before = text.size();
      const std::string_view line = trim(take_line(text));
      input.consume(before - text.size(), 1);
      if (!visit(line)) return;
    }
  }
}

}  // namespace pagerank::detail
