// These functions build a graph from edges that a program holds, under the program's own ids.
#pragma once

#include <concepts>
#include <cstddef>
#include <vector>

#include "pagerank/graph.hpp"

namespace pagerank {

/// These options mean what they do in ReadOptions.
struct EdgeOptions {
  bool undirected = false;
  bool weights = false;
  bool count_duplicates = false;
  bool drop_self_loops = false;
};

namespace detail {
struct IntegerReader;
}

/// Integers shows numbers of 32 or 64 bits where they lie, such as in one column of a table.
class Integers {
 public:
  /// Number i is `first[i * stride]`.
  template <std::integral T>
  Integers(const T* first, std::size_t size, std::ptrdiff_t stride)
      : first_(reinterpret_cast<const std::byte*>(first)),
        size_(size),
        stride_(stride),
        bytes_(sizeof(T)),
        signed_(std::is_signed_v<T>) {
    static_assert(sizeof(T) == 4 || sizeof(T) == 8);
  }

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  friend detail::IntegerReader;

  const std::byte* first_;
  std::size_t size_;
  std::ptrdiff_t stride_;
  std::uint8_t bytes_;
  bool signed_;
};

/// Builds a graph from compressed sparse rows. Node i has the edges `starts[i]` up to
/// `starts[i + 1]` of `targets`, in any order, and of `weights` if the options ask for weights. The
/// arrays must not change during the call, and are not needed after it.
Graph from_rows(Integers starts, Integers targets, std::span<const double> weights = {},
                const EdgeOptions& edges = {}, const BuildOptions& build = {});

struct SparseRows {
  std::vector<std::uint64_t> starts{};
  std::vector<Node> targets{};
  std::vector<double> weights{};  ///< This is empty unless the graph is weighted.
};

/// Returns a graph's rows. from_rows() with `count_duplicates` makes the same graph of them, but
/// for its ids.
SparseRows to_rows(const Graph& graph, const BuildOptions& build = {});

/// Takes edges a part at a time, so that they need never be copied whole. Parts of many thousands
/// are fastest. A graph's ids are all numbers, or all names in UTF-8 that are not empty.
class GraphBuilder {
 public:
  /// The callbacks are kept until finish() returns.
  explicit GraphBuilder(const EdgeOptions& edges = {}, const BuildOptions& build = {});
  GraphBuilder(GraphBuilder&&) noexcept;
  GraphBuilder& operator=(GraphBuilder&&) noexcept;
  ~GraphBuilder();

  /// `weights` has one entry an edge if the options ask for weights, and is otherwise empty.
  void add_edges(std::span<const std::uint64_t> sources, std::span<const std::uint64_t> targets,
                 std::span<const double> weights = {});
  void add_edges(std::span<const std::string_view> sources,
                 std::span<const std::string_view> targets, std::span<const double> weights = {});
  /// This form takes ids in any integer type and at any stride. None may be negative.
  void add_edges(Integers sources, Integers targets, std::span<const double> weights = {});
  /// Changes the option `undirected` for the edges that are added from now on.
  void set_undirected(bool undirected);
  /// Adds nodes that exist even without edges.
  void add_nodes(std::span<const std::uint64_t> ids);
  void add_nodes(std::span<const std::string_view> names);
  /// Gives the node with the number i the name `names[i]`, which is much faster than adding each
  /// edge by its names. Numbers with equal names become one node. Only finish() may follow.
  void set_names(std::span<const std::string_view> names);

  /// The builder is of no use after this, or after any of its functions has thrown.
  Graph finish();

 private:
  class State;
  State& state();

  std::unique_ptr<State> state_;
};

}  // namespace pagerank
