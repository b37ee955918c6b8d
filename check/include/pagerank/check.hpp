// Says whether ranks from another program are right, and if not, why.
#pragma once

#include "pagerank/build.hpp"
#include "pagerank/load.hpp"
#include "pagerank/solve.hpp"

namespace pagerank {

/// A RankList holds all ranks or the best of them, in any order. They are never rescaled.
struct RankList {
  std::string path{};  ///< A file of ids and scores. Empty: `scores` has them.
  /// A node past the last stands for an id that the graph lacks.
  std::vector<std::pair<Node, double>> scores{};
};

struct CheckOptions {
  double within = 1e-4;   ///< The relative error that a score may have beyond its printed digits.
  std::uint64_t top = 0;  ///< A list needs at least so many nodes, or all that there are.
  ReadOptions read{};     ///< How the graph is read. `encoding` and `decimal` serve the lists too.
  BuildOptions build{};   ///< The callbacks of these options serve the whole check.
  /// `beta`, `iterations`, `personalization`, `dangling` and `start` say which ranks are right. The
  /// check chooses its own stopping rule. With one of the last three it finds no cause but
  /// "factor".
  SolveOptions solve{};
  /// Gives the graph as it would be with other rules. Three causes need what reading has discarded:
  /// repeated edges, weights and directions. Unset, or if it throws an Error: those are not tried.
  std::function<Source(const EdgeOptions&)> reread{};
  /// A caller sets this and the next if it knows the nodes by other ids than the graph does.
  std::function<std::optional<Node>(std::string_view id)> find{};
  std::function<std::string(Node node)> id{};
};

enum class Verdict { right, explained, wrong, unreadable };

struct Cause {
  std::string name;               ///< It is a name such as "dead-ends-leak".
  std::optional<double> value{};  ///< The steps, beta, N or factor, for a cause that has one.
  std::string message{};          ///< What happened, what to change, and our option for it.
};

struct Check {
  Verdict verdict = Verdict::unreadable;
  std::vector<Cause> causes{};  ///< Empty unless the verdict is `explained`.
  std::uint64_t listed = 0;     ///< Different nodes of the graph.
  std::uint64_t unknown_ids = 0;
  bool few_digits = false;  ///< Too few to tell much.
  double worst_error = 0;   ///< Relative to the right rank. Infinite for a score that is NaN.
  std::optional<Node> worst_node{};
  std::string worst_id{};
  /// So many of the list's `best` nodes, which are 100 at most, truly belong among that number of
  /// best nodes.
  std::uint64_t best_agreeing = 0;
  std::uint64_t best = 0;
  std::vector<std::string> remarks{};  ///< Sentences, such as why a file is unreadable.
};

/// Gives a Check for each list, at the cost of one solve if all are right. A list that cannot be
/// read gets that verdict and throws nothing. Under a memory cap, the search for causes opens
/// `graph` again, so that must not be a pipe.
std::vector<Check> check_ranks(const Source& graph, std::span<const RankList> lists,
                               const CheckOptions& options = {});

}  // namespace pagerank
