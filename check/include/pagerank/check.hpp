// The check says whether ranks from another program are right, and if not, why.
#pragma once

#include "pagerank/build.hpp"
#include "pagerank/load.hpp"
#include "pagerank/solve.hpp"

namespace pagerank {

/// A RankList holds all ranks or the best of them, in any order. They are never rescaled.
struct RankList {
  /// The path names a file of ids and scores. If it is empty, `scores` has them.
  std::string path{};
  /// A node past the last stands for an id that the graph lacks.
  std::vector<std::pair<Node, double>> scores{};
};

struct CheckOptions {
  double within = 1e-4;   ///< A score may have this relative error beyond its printed digits.
  std::uint64_t top = 0;  ///< A list needs at least so many nodes, or all that there are.
  /// The graph is read with these options. `encoding` and `decimal` serve the lists too.
  ReadOptions read{};
  BuildOptions build{};  ///< The callbacks of these options serve the whole check.
  /// `beta`, `iterations`, `personalization`, `dangling` and `start` say which ranks are right. The
  /// check chooses its own stopping rule. With one of the last three it finds no cause but
  /// "factor".
  SolveOptions solve{};
  /// `reread` gives the graph as it would be with other rules. Three causes need what reading has
  /// discarded: repeated edges, weights and directions. They are not tried if `reread` is unset, or
  /// if it throws an Error.
  std::function<Source(const EdgeOptions&)> reread{};
  /// A caller sets `find` and `id` if it knows the nodes by other ids than the graph does.
  std::function<std::optional<Node>(std::string_view id)> find{};
  std::function<std::string(Node node)> id{};
};

enum class Verdict { right, explained, wrong, unreadable };

struct Cause {
  std::string name;               ///< One such name is "dead-ends-leak".
  std::optional<double> value{};  ///< Some causes have a value: the steps, beta, N or the factor.
  /// The message says what happened, what to change, and which of our options does the same.
  std::string message{};
};

struct Check {
  Verdict verdict = Verdict::unreadable;
  std::vector<Cause> causes{};  ///< There are causes only if the verdict is `explained`.
  std::uint64_t listed = 0;     ///< The list has so many different nodes of the graph.
  std::uint64_t unknown_ids = 0;
  bool few_digits = false;  ///< The scores have too few digits to tell much.
  /// The error is relative to the right rank, and infinite for a score that is NaN.
  double worst_error = 0;
  std::optional<Node> worst_node{};
  std::string worst_id{};
  /// So many of the list's `best` nodes, which are 100 at most, truly belong among that number of
  /// best nodes.
  std::uint64_t best_agreeing = 0;
  std::uint64_t best = 0;
  /// Each remark is a sentence, such as one on why a file is unreadable.
  std::vector<std::string> remarks{};
};

/// Gives a Check for each list, at the cost of one solve if all are right. A list that cannot be
/// read gets that verdict and throws nothing. Under a memory cap, the search for causes opens
/// `graph` again, so that must not be a pipe.
std::vector<Check> check_ranks(const Source& graph, std::span<const RankList> lists,
                               const CheckOptions& options = {});

}  // namespace pagerank
