#include "formats/src/text_format.hpp"

#include "base/src/table.hpp"

namespace pagerank::detail {

// In the order of InputFormat, after `automatic`.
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
               kNodeLinkJson);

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
