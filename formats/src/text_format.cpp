#include "formats/src/text_format.hpp"

#include "base/src/table.hpp"

namespace pagerank::detail {

// The formats are in the order of InputFormat, after `automatic`.
PAGERANK_TABLE(TextFormat, kTextFormats,
               kEdgeList,       //
               kAdjacencyList,  //
               kMatrixMarket,   //
               kMetis,          //
               kDimacs,         //
               kTaggedLines,    //
               kGraphMl,        //
               kGexf,           //
               kGml,            //
               kPajek,          //
               kNodeLinkJson,   //
               kDenseMatrix,    //
               kDot,            //
               kSif,            //
               kWebGraph);

Opening::Opening(TextInput& file, const ReadOptions& read)
    : input(file),
      options(read),
      extension(extension_of(file.path())),
      text(file.start(kSampleBytes).substr(0, kSampleBytes)) {
  for (std::string_view rest = text;
       !rest.empty() && (line.empty() || line[0] == '#' || line[0] == '%');)
    line = lower_case(trim(take_line(rest)).substr(0, 256));
}

std::string Opening::xml_root() const {
  std::string_view rest = text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  while (rest.starts_with("<?") || rest.starts_with("<!")) {
    const std::size_t end = rest.find(rest.starts_with("<!--") ? "-->" : ">");
    std::size_t next = rest.find('<', end);
    rest.remove_prefix(std::min(next, rest.size()));
  }
  if (!rest.starts_with('<')) return {};
  const std::string_view name = rest.substr(1, rest.find_first_of(" \t\r\n>") - 1);
  return lower_case(name.substr(name.find(':') + 1));
}

bool Opening::has_table_flags() const {
  return options.header || !options.columns.empty() || options.separator != 0 ||
         options.ids == Ids::names || options.comment_marks || options.skip_missing ||
         input.separator() != 0;
}

const TextFormat& text_format(InputFormat format) {
  return *kTextFormats.at(static_cast<std::size_t>(format) - 1);
}

std::optional<InputFormat> first_format(const std::function<bool(const TextFormat&)>& test) {
  for (std::size_t place = 0; place < kTextFormats.size(); ++place) {
    if (test(*kTextFormats[place])) return static_cast<InputFormat>(place + 1);
  }
  return std::nullopt;
}

InputFormat format_of_extension(const std::string& extension) {
  return first_format(
             [&](const TextFormat& format) { return is_among(extension, format.extensions); })
      .value_or(InputFormat::edges);
}

}  // namespace pagerank::detail

std::vector<std::string> pagerank::input_format_names() {
  std::vector<std::string> names{"auto"};
  for (const detail::TextFormat* format : detail::kTextFormats) names.emplace_back(format->name);
  return names;
}
