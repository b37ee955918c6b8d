#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

constexpr const char* kLacksProperties =
    "a graph in WebGraph's format needs NAME.properties beside NAME.graph";

/// Tells whether a file NAME.properties describes a graph in one of WebGraph's formats.
bool describes_webgraph(TextInput& properties);

/// Decodes `graph` by the properties, which are the input of `parsing`.
void parse_webgraph(const Parsing& parsing, const Content& graph);

}  // namespace pagerank::detail
