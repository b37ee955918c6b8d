// These rules tell a file's format.
#include "formats/src/detection/guess.hpp"
#include "formats/src/webgraph.hpp"

namespace pagerank::detail {

std::optional<InputFormat> follow_signature(const Opening& opening) {
  return first_format(
      [&](const TextFormat& format) { return format.opens != nullptr && format.opens(opening); });
}

std::optional<InputFormat> refuse_other_formats(const Opening& opening) {
  const auto refuse = [&](std::string_view cause) {
    fail<InputError>("{}: {}", opening.input.name(), cause);
  };
  const auto unsupported = [&](const char* format) {
    refuse(
        fmt::format("{} is not supported; export GraphML or CSV, from Gephi for example", format));
  };
  const std::string& line = opening.line;
  if (line.starts_with("<!doctype html") || line.starts_with("<html"))
    refuse("this is a web page, not a graph; download the file again");
  if (line.starts_with("version https://git-lfs"))
    refuse("this is a Git LFS pointer, not the graph; run `git lfs pull`");
  if (line.starts_with("<?xml")) unsupported("XML other than GraphML and GEXF");
  if (line.starts_with("nodedef>")) unsupported("GUESS's GDF");
  if (line.starts_with("(tlp")) unsupported("Tulip's TLP");
  if (line == "dl" || line.starts_with("dl n=") || line.starts_with("dl n ="))
    unsupported("UCINET's DL");
  if (line == "leda.graph") unsupported("LEDA's format");
  if (line.starts_with("*node")) unsupported("VNA or NWB");
  if (line.starts_with("@prefix ")) unsupported("RDF's Turtle");
  if (opening.text.starts_with("# source\tout-degree"))
    refuse("triplets are for people to read; write .stripes instead");
  if (opening.extension == ".properties" && line.find('=') != std::string::npos) {
    const std::string& path = opening.input.path();
    const bool is_ldbcs = line.starts_with("graph.");
    refuse(fmt::format("this only describes a graph; give {}{}, and keep this file beside it",
                       printable(path.substr(0, path.rfind('.'))), is_ldbcs ? ".e" : ".graph"));
  }
  if (opening.extension == ".graph" && !is_utf8(opening.line)) refuse(kLacksProperties);
  if (opening.text.substr(0, 4096).find('\0') != std::string::npos)
    refuse("this is binary data, not a graph in a known format");
  return std::nullopt;
}

std::optional<InputFormat> follow_extension(const Opening& opening) {
  if (opening.line.empty()) return std::nullopt;
  return format_of_extension(opening.extension);
}

}  // namespace pagerank::detail
