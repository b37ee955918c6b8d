#include "formats/src/text_format.hpp"

#include "base/src/table.hpp"
#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

// In the order of InputFormat, after `automatic`.
PAGERANK_TABLE(TextFormat, kTextFormats,
               kEdgeList,       //
               kAdjacencyList,  //
               kMatrixMarket,   //
               kMetis,          //
               kDimacs);

namespace {

template <class Test>
std::optional<InputFormat> first_format(Test test) {
  const auto found = std::ranges::find_if(kTextFormats, test);
  if (found == kTextFormats.end()) return std::nullopt;
  return static_cast<InputFormat>(found - kTextFormats.begin() + 1);
}

std::string unpacked_extension_of(const std::string& path) {
  const std::string outer = extension_of(path);
  const bool packed = outer == ".gz" || outer == ".zst";
  return packed ? extension_of(path.substr(0, path.size() - outer.size())) : outer;
}

void refuse_other_formats(TextInput& input, const std::string& extension) {
  const std::string start = lower_case(input.lines(kSampleBytes).substr(0, 4096));
  std::string_view rest = start;
  std::string_view line;
  while (!rest.empty() && (line.empty() || line[0] == '#' || line[0] == '%')) {
    line = trim(take_line(rest));
  }
  const auto holds = [&](const char* text) { return start.find(text) != std::string::npos; };
  const bool xml =
      line.starts_with("<?xml") || line.starts_with("<graphml") || line.starts_with("<gexf");
  const auto refuse = [&](const char* format, const char* reader) {
    fail<InputError>(
        "{}: {} is not supported; export an edge list as CSV from Gephi, or with "
        "NetworkX: nx.write_edgelist(nx.{}(FILE), 'edges.txt', data=False)",
        input.name(), format, reader);
  };
  if (xml && holds("<gexf")) refuse("GEXF", "read_gexf");
  if (xml || extension == ".graphml") refuse("GraphML", "read_graphml");
  if (extension == ".gml" || line.starts_with("graph [") || line.starts_with("graph[") ||
      ((line == "graph" || line.starts_with("creator ")) && holds("["))) {
    refuse("GML", "read_gml");
  }
  if (line.starts_with("*vertices") || line.starts_with("*network")) refuse("Pajek", "read_pajek");
  if (line.starts_with("<!doctype html") || line.starts_with("<html")) {
    fail<InputError>("{}: this is a web page, not a graph; download the file again", input.name());
  }
  if (start.starts_with("# source\tout-degree")) {
    fail<InputError>("{}: triplets are for people to read; write .stripes instead", input.name());
  }
  if (extension == ".json" || line.starts_with("{\"") || line == "{") {
    fail<InputError>("{}: JSON is not supported; export an edge list as CSV", input.name());
  }
  if (start.find('\0') != std::string::npos) {
    fail<InputError>("{}: this is binary data, not a graph in a known format", input.name());
  }
}

}  // namespace

const TextFormat& text_format(InputFormat format) {
  return *kTextFormats.at(static_cast<std::size_t>(format) - 1);
}

InputFormat format_of_extension(const std::string& extension) {
  const auto named = first_format([&](const TextFormat* format) {
    return std::string_view(format->extensions).find(" " + extension + " ") != std::string::npos;
  });
  return named.value_or(InputFormat::edges);
}

InputFormat detect_format(TextInput& input, const std::string& path) {
  const std::string extension = unpacked_extension_of(path);
  refuse_other_formats(input, extension);
  std::string_view sample = input.lines(kSampleBytes);
  Record record;
  while (!sample.empty()) {
    std::string_view line = trim(take_line(sample));
    if (line.empty() || line == "c" || line.starts_with("c ") || line.starts_with("c\t")) continue;
    if (!record.take(line, kWhitespace)) break;
    const auto proven = first_format([&](const TextFormat* format) {
      return format->opens_with != nullptr && format->opens_with(record);
    });
    if (proven) return *proven;
    break;
  }
  if (sample.empty() && record.size() == 0) return InputFormat::edges;
  return format_of_extension(extension);
}

}  // namespace pagerank::detail

std::vector<std::string> pagerank::input_format_names() {
  std::vector<std::string> names{"auto"};
  for (const detail::TextFormat* format : detail::kTextFormats) names.emplace_back(format->name);
  return names;
}
