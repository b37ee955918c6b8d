#pragma once

#include <optional>
#include <string>

#include "pagerank/graph.hpp"

namespace pagerank {

enum class InputFormat { automatic, edges, adjacency, mtx, metis, dimacs };
enum class Ids { automatic, numbers, names };
enum class DecimalMark { automatic, point, comma };

/// How a text file is read. Stripe files and SQLite stores hold the answers already.
struct ReadOptions {
  InputFormat format = InputFormat::automatic;
  Ids ids = Ids::automatic;
  std::optional<bool> header{};  ///< Whether an edge list has a header row. Unset: look.
  std::string encoding{};        ///< An iconv name. Empty: UTF-8, or what the file marks.
  std::string columns{};         ///< "source,target[,weight]", by header name or number from 1.
  char separator = 0;            ///< Of fields; a space means any run of blanks. 0: look.
  DecimalMark decimal = DecimalMark::automatic;
  bool undirected = false;
  bool weights = false;
  bool count_duplicates = false;
  bool drop_self_loops = false;
  std::string nodes_file{};  ///< Ids that exist even without edges, one a line.
};

/// Reads a text graph, a stripe file or a SQLite store. "-" is standard input.
Graph load(const std::string& path, const ReadOptions& read = {}, const BuildOptions& build = {});

}  // namespace pagerank
